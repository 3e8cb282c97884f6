import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { installOnce, tool } from '../../corpus/install.js';
import { run, scratch } from '../../support/cli.js';
import { createDatabase } from '../../support/database.js';
import { play } from '../conformance/play.js';
import { check, lineAt } from '../support.js';

const here = import.meta.dirname;
const pinned = join(here, '.venv', 'bin', 'python');
/** HOOK_PYTHON tries another Python, which must have the packages of requirements.txt in whichever versions. */
export const python = process.env.HOOK_PYTHON ?? pinned;
export const app = (name) => join(here, 'apps', name);

export const install = () =>
  installOnce(here, ['requirements.txt'], '.venv', async () => {
    await tool(here, 'python3', ['-m', 'venv', '--clear', '.venv']);
    await tool(here, pinned, ['-m', 'pip', 'install', '--quiet', '--no-compile', '-r', 'requirements.txt']);
  });

/** Runs Python under `check`, with no upstream: only the app knows of its new database, through APP_URL. */
export async function hooked(folder, command, { env = {}, args = [], interpreter = python } = {}) {
  const capture = join(scratch(), 'capture');
  const result = await check([interpreter, ...command], {
    cwd: app(folder),
    env: { APP_URL: await createDatabase(), ...env },
    args: ['--values', '--record', capture, ...args],
  });
  const records = readFileSync(capture, 'utf8')
    .split('\n')
    .filter((line) => line.startsWith('{'))
    .map((line) => JSON.parse(line));
  const saying = (label) => {
    const found = result.log.filter((statement) => JSON.stringify([statement.shape, statement.values]).includes(label));
    expect(found, `statements that say ${label}\n${result.stdout}${result.stderr}`).not.toEqual([]);
    return found.map((statement) => statement.context);
  };
  const line = (context) => (context?.source ? lineAt(context.source, app(folder)) : '(no source)');
  return {
    ...result,
    records,
    models: records.filter((record) => record.kind === 'models'),
    notes: records.filter((record) => record.kind === 'hook-note').map((record) => record.note),
    /** The contexts of the statements that hold a label. */
    saying,
    line,
    /** The contexts of the statements whose source line holds a label. */
    from: (label) =>
      result.log.map((statement) => statement.context).filter((context) => line(context).includes(label)),
    /** Each statement that holds `at:LABEL` must name the line that does. */
    expectOwnLines(labels) {
      for (const label of labels)
        for (const context of saying(`at:${label}`)) expect(line(context)).toContain(`at:${label}`);
    },
  };
}

/**
 * Runs Python with the hook, in front of the conformance suite's recorder, to see just what the hook sends. A statement's
 * `places` are its frames in the app, each as the text of its line, then its flags.
 */
export async function recorded(folder, command, { interpreter = python, mayFail = false } = {}) {
  const cwd = app(folder);
  const program = { cwd, env: { PYTHONPATH: join(cwd, 'site-packages') }, command: () => [interpreter, ...command] };
  const run = await play(program, await createDatabase(), mayFail ? 'tests' : 'program');
  expect(run.notes).toEqual([]);
  for (const statement of run.statements) {
    const own = (statement.frames ?? []).filter((frame) => !frame.slice(3).includes('package'));
    statement.places = own.map(([file, line, , ...flags]) => [lineAt({ file, line }, cwd).trim(), ...flags]);
  }
  /** The statements whose innermost line in the app holds `at:LABEL`. */
  const from = (label) => run.statements.filter(({ places }) => places[0]?.[0].includes(`at:${label}`));
  return { ...run, from };
}

export const unhooked = async (folder, command, env = {}) =>
  run(python, command, { cwd: app(folder), env: { APP_URL: await createDatabase(), ...env } });

/** Runs it with the hook and without, and requires the same output and exit code. */
export async function unharmed(folder, command, env = {}) {
  const [plain, result] = await Promise.all([unhooked(folder, command, env), hooked(folder, command, { env })]);
  expect(plain.stdout, plain.stderr).not.toBe('');
  expect(result.stdout, result.stderr).toBe(plain.stdout);
  expect(result.stderr.slice(0, plain.stderr.length)).toBe(plain.stderr);
  expect(Number(/command exited with code (\d+)/.exec(result.stderr)?.[1] ?? 0), result.stderr).toBe(plain.code);
  return { ...result, plain };
}
