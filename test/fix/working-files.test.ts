import { chmodSync, existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rewrite } from '../../src/edits/combine.js';
import { Project } from '../../src/edits/project.js';
import { Journal } from '../../src/fix/journal.js';
import { takeBack } from '../../src/fix/take-back.js';
import { onTopOf, WorkingFiles } from '../../src/fix/working-files.js';
import { folderWith } from '../edits/support.js';

function opened(root, journal = new Journal(root, () => undefined)) {
  const files = new WorkingFiles(root, journal);
  return { files, undone: files.open() };
}

function setUp(content) {
  const project = Project.at(folderWith(content));
  const adding = (path, line) => onTopOf(new Map(), rewrite([project.editable(path).insertLines(1, [line])], project));
  return { root: project.root, adding, path: (name) => join(project.root, name) };
}

test('each version of a file has a later second than the one before, and its mode', () => {
  const { root, adding, path } = setUp({ 'a.yml': 'a\n' });
  chmodSync(path('a.yml'), 0o775);
  const { files } = opened(root);
  const second = () => Math.floor(statSync(path('a.yml')).mtimeMs / 1000);
  let last = second();
  for (const step of [
    () => files.put(adding('a.yml', 'b')),
    () => files.put(adding('a.yml', 'c')),
    () => files.undo(),
  ]) {
    step();
    expect(second()).toBeGreaterThan(last);
    last = second();
  }
  expect([readFileSync(path('a.yml'), 'utf8'), statSync(path('a.yml')).mode & 0o777]).toEqual(['a\n', 0o775]);
});

test('the journal has an edit before the file does, so a kill at any point can be undone', () => {
  for (const killedAt of [3, 4]) {
    const { root, adding, path } = setUp({ 'a.yml': 'a\n' });
    const journal = new Journal(root, () => undefined);
    const { files } = opened(root, journal);
    const [write, texts] = [journal.write.bind(journal), []];
    journal.write = (entries) => {
      texts.push(readFileSync(path('a.yml'), 'utf8'));
      if (texts.length < 4) write(entries);
      if (texts.length === killedAt) throw new Error('killed');
    };
    const states = [adding('a.yml', 'b'), new Map([...adding('a.yml', 'c'), ...adding('new.yml', 'n')])];
    expect(() => states.map((state) => files.put(state))).toThrow('killed');
    expect(texts).toEqual(['a\n', 'b\na\n', 'b\na\n', 'c\na\n'].slice(0, killedAt));
    opened(root);
    expect([readFileSync(path('a.yml'), 'utf8'), existsSync(path('new.yml'))]).toEqual(['a\n', false]);
  }
});

test('a file that changed after its edit was planned is not written', () => {
  const { root, adding, path } = setUp({ 'a.yml': 'a\n' });
  const [state, { files }] = [adding('a.yml', 'b'), opened(root)];
  writeFileSync(path('a.yml'), 'mine\n');
  expect(() => files.put(state)).toThrow('a.yml was changed');
  files.undo();
  expect(readFileSync(path('a.yml'), 'utf8')).toBe('mine\n');
});

test('a journal cannot reach outside the project', () => {
  const outer = folderWith({ 'app/a.yml': '', 'other.yml': 'x' });
  const root = Project.at(join(outer, 'app')).root;
  mkdirSync(join(root, '.pgsleuth-fix'));
  const files = [{ path: '../other.yml', original: btoa('y'), written: [btoa('x')] }];
  writeFileSync(join(root, '.pgsleuth-fix/journal.json'), JSON.stringify({ pid: 1, started: '1', files }));
  expect(opened(root).undone).toEqual({ restored: [], tangled: [] });
  expect(readFileSync(join(outer, 'other.yml'), 'utf8')).toBe('x');
});

test.each([
  ['another line', 'i a B c D', 'a b c D', true],
  ['the next line', 'i a B C d', 'a b C d', true],
  ['the file as it was before, from an open editor', 'a b c D', 'a b c D', true],
  ['a line with an edit', 'i a Bx c d', 'a Bx c d', false],
])("taking edits back keeps the user's change to %s", (_, current, expected, whole) => {
  const file = (words) => Buffer.from(`${words.replaceAll(' ', '\r\n')}\r\n\xe9`, 'latin1');
  expect(takeBack(file('a b c d'), file('i a B c d'), file(current))).toEqual({ bytes: file(expected), whole });
});
