import { execFileSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { combine, patchOf, plainEdits, rewrite, shownDiff } from '../../src/edits/combine.js';
import { importJava, importJavaScript, importPython } from '../../src/edits/imports.js';
import { Project } from '../../src/edits/project.js';
import { loadGrammars } from '../../src/edits/syntax.js';
import { edited, folderWith, projectWith } from './support.js';

beforeAll(() => loadGrammars(['python', 'java', 'ruby', 'javascript', 'typescript', 'php']));

describe('the project', () => {
  test.each([
    'venv/lib/site-packages/a.py',
    'node_modules/a/a.js',
    'vendor/bundle/a.rb',
    '.git/config',
    'target/classes/application.properties',
  ])('does not read or edit %s', (path) => {
    const project = projectWith({ [path]: 'a = 1\n' });
    expect([project.read(path), project.editable(path), project.list(/./)]).toEqual([undefined, undefined, []]);
  });

  test('edits a package that is named like a folder of built files', () => {
    expect(
      projectWith({ 'src/main/java/build/A.java': 'class A {}' }).editable('src/main/java/build/A.java'),
    ).toBeDefined();
  });

  test('reads a template, and never edits it', () => {
    const project = projectWith({ 'page.html': '{{ a }}' });
    expect(rewrite([project.read('page.html').insert(0, 'b')], project)).toBeUndefined();
  });

  test('follows no symbolic link, and no path that leaves it', () => {
    const outer = folderWith({ 'app/own.py': '', 'other/a.py': 'a = 1\n' });
    symlinkSync('../other/a.py', join(outer, 'app/file.py'));
    symlinkSync('../other', join(outer, 'app/folder'));
    symlinkSync('../other/missing.py', join(outer, 'app/dangling.py'));
    const project = Project.at(join(outer, 'app'));
    for (const path of [
      'file.py',
      'folder/a.py',
      'folder/new.py',
      'dangling.py',
      '../other/a.py',
      join(outer, 'other/a.py'),
    ])
      expect(project.editable(path), path).toBeUndefined();
    expect(project.list(/./)).toEqual(['own.py']);
  });

  test('is never the home folder', () => expect(Project.at(homedir())).toBeUndefined());

  test.each([
    ['a.py', 'def a(): pass', 'function_definition'],
    ['A.java', 'class A {}', 'class_declaration'],
    ['a.rb', 'def a; end', 'method'],
    ['a.ts', 'interface A {}', 'interface_declaration'],
    ['a.php', '<?php class A {}', 'class_declaration'],
  ])('parses %s', (path, text, type) => {
    expect(
      projectWith({ [path]: text })
        .read(path)
        .root.all(type),
    ).toHaveLength(1);
  });
});

describe('an edit', () => {
  test.each([
    [
      'CRLF and a byte order mark',
      '\ufeffif é:\r\n\ta = "😀" + b\r\n',
      '\ufeffif é:\r\n\tc()\r\n\ta = "😀" + b.d\r\n',
      'utf8',
    ],
    ['Latin-1 and no last line end', 'if a:\n  a = "é" + b', 'if a:\n  c()\n  a = "é" + b.d', 'latin1'],
  ])('keeps %s, and so does its patch', (_, before, after, encoding) => {
    const project = projectWith({ 'a.py': Buffer.from(before, encoding) });
    const file = project.read('a.py');
    const changes = [file.insert(file.root.all('identifier').at(-1).end, '.d'), file.insertLines(2, ['c()'])];
    const rewrites = rewrite(changes, project);
    expect(rewrites[0].after.bytes).toEqual(Buffer.from(after, encoding));
    execFileSync('git', ['apply', '--whitespace=nowarn'], { cwd: project.root, input: patchOf(rewrites) });
    expect(readFileSync(join(project.root, 'a.py'))).toEqual(Buffer.from(after, encoding));
  });

  test('is refused if it breaks the syntax, or the encoding cannot hold it', () => {
    const project = projectWith({ 'a.py': Buffer.from('a = "é"\n', 'latin1') });
    const file = project.read('a.py');
    expect(rewrite([file.insert(0, '(')], project)).toBeUndefined();
    expect(rewrite([file.insert(0, 'ж')], project)).toBeUndefined();
  });

  test('may make a file', () => {
    const project = projectWith({ 'res/a.txt': '' });
    const changes = [project.editable('res/a.properties').insertLines(1, ['a=1'])];
    expect(edited(changes, project)).toEqual({ 'res/a.properties': 'a=1\n' });
  });

  test('shows no line that it does not change', () => {
    const project = projectWith({ 'a.properties': 'password=secret' });
    const diff = shownDiff(rewrite([project.read('a.properties').insertLines(2, ['a=1'])], project));
    expect(diff).toBe('--- a/a.properties\n+++ b/a.properties\n@@ -1,0 +2,1 @@\n+a=1\n');
  });

  test('is made once for the places that share it, and joins their lists', () => {
    const project = projectWith({ 'a.py': 'rows\n' });
    const file = project.read('a.py');
    const load = (method, ...items) => file.insertList(4, `.${method}(`, items, ')');
    const changes = [
      load('a', '1'),
      file.insert(0, 'x = '),
      load('b', '2'),
      load('a', '1', '3'),
      file.insert(0, 'x = '),
    ];
    expect(edited(changes, project)).toEqual({ 'a.py': 'x = rows.a(1, 3).b(2)\n' });
    expect(plainEdits(combine(changes)).map(({ text }) => text)).toEqual(['x = ', '.a(1, 3).b(2)']);
  });

  test('conflicts with one that overlaps it', () => {
    const file = projectWith({ 'a.py': 'rows\n' }).read('a.py');
    expect(combine([file.replace({ start: 0, end: 4 }, 'a'), file.insert(2, 'b')])).toBeUndefined();
    expect(combine([file.insert(2, 'a'), file.insert(2, 'b')])).toBeUndefined();
    expect(combine([file.replace({ start: 0, end: 4 }, 'a'), file.insert(4, 'b')])).toHaveLength(2);
  });
});

describe('an import', () => {
  const add = {
    'a.py': (file) => importPython(file, 'django.db.models', 'Sum'),
    'A.java': (file) => importJava(file, 'org.a.Size'),
    'a.js': (file) => importJavaScript(file, 'orm', 'In'),
  };
  const added = (path, text) => {
    const project = projectWith({ [path]: text });
    const changes = add[path](project.read(path));
    return changes && (edited(changes, project)[path] ?? text);
  };
  const SUM = 'from django.db.models import Sum\n';

  test.each([
    ['a.py', '#!/bin/python\n"""Doc."""\nfrom __future__ import annotations\n|a = 1\nimport b\n', SUM],
    ['a.py', '# coding: utf-8\n|a = 1\n', SUM],
    ['a.py', 'import os\n\nfrom django.db import x\n|from django.http import y\n\nfrom . import z\n', SUM],
    ['a.py', 'from django.db.models import (Count, Sum)\n|', ''],
    ['A.java', 'package a;\n\nimport java.A;\n|import org.b.B;\nclass C {}', 'import org.a.Size;\n'],
    ['A.java', 'package a;\n|\nclass C {}', '\nimport org.a.Size;\n'],
    ['A.java', 'import org.a.*;\n|class C {}', ''],
    ['a.js', "const a = require('a')\n|a()\n", "const { In } = require('orm')\n"],
    ['a.js', 'import a from "a";\n|', 'import { In } from "orm";\n'],
    ['a.js', "import { A, In } from 'orm';\n|", ''],
  ])('goes at the bar in %s: %j', (path, text, line) => {
    expect(added(path, text.replace('|', ''))).toBe(text.replace('|', line));
  });

  test.each([
    ['a.py', 'from mine import Sum\n'],
    ['A.java', 'import mine.Size;\nclass C {}'],
    ['a.js', "import { In } from 'mine';\n"],
  ])('is refused in %s where the name is taken', (path, text) => expect(added(path, text)).toBeUndefined());
});
