import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'vitest';
import { run } from '../../support/cli.js';
import { jdbcUrl } from '../../support/database.js';
import { builtHooks, hookVariables } from '../support.js';
import { openStage } from './stage.js';

/** The description of the run. Its loaders are made up, so that they are the same for every runtime. */
export const RUN = {
  variables: { STAGE_GIVEN: 'given' },
  loaders: [
    { name: 'STAGE_FIRST', part: '/hook', separator: ':', first: true },
    { name: 'STAGE_LAST', part: '-hook', separator: ' ', first: false },
    { name: 'STAGE_PRESENT', part: '/hook', separator: ':', first: true },
  ],
  redirects: [
    {
      STAGE_HOST: { original: 'db.example', redirected: '127.0.0.1' },
      STAGE_MODE: { original: null, redirected: 'disable' },
      STAGE_SERVICE: { original: 'a "quoted" \\ name', redirected: null },
    },
    { STAGE_URL: { original: 'postgres://db.example/app', redirected: 'postgres://127.0.0.1/app' } },
  ],
};

/** As if a script between pgsleuth and the program had set its own `STAGE_URL`, and dropped parts of two loaders. */
const INHERITED = {
  STAGE_HOST: '127.0.0.1',
  STAGE_MODE: 'disable',
  STAGE_URL: 'postgres://other.example/app',
  STAGE_FIRST: '/hooks',
  STAGE_LAST: '-mine',
  STAGE_PRESENT: '/mine:/hook',
};

const leads = (stage) => ({ port: stage.marked });

/**
 * Plays one act. With `door: false` the program is pointed at the marked port, as at a sidecar. `password` replaces the
 * one in the program's URL.
 */
export async function play(program, database: string, act: string, options = {}) {
  const { door = leads, password, mayFail = act === 'tests' } = options;
  const stage = await openStage(database, door);
  const folder = mkdtempSync(join(tmpdir(), 'pgsleuth-stage-'));
  const [notesFile, runFile] = [join(folder, 'notes'), join(folder, 'run.json')];
  const url = new URL(database);
  url.host = `127.0.0.1:${door ? stage.unmarked : stage.marked}`;
  url.password = password ?? url.password;
  writeFileSync(runFile, JSON.stringify(RUN), { mode: 0o600 });
  const opened = { PGSLEUTH_HOOK_DOOR: String(stage.door), PGSLEUTH_HOOK_SECRET: stage.secret };
  const env = {
    ...program.env,
    ...hookVariables(builtHooks, program.env ?? {}),
    ...(door && { ...opened, PGSLEUTH_HOOK_RUN: runFile, ...INHERITED }),
    PGSLEUTH_HOOK_NOTES: notesFile,
    APP_URL: url.href,
    APP_JDBC_URL: jdbcUrl(url.href),
  };
  try {
    const [command, ...args] = program.command(act);
    const result = await run(command, args, { cwd: program.cwd, env }).finally(stage.close);
    if (!mayFail) expect(result.code, result.stdout + result.stderr).toBe(0);
    const notes = existsSync(notesFile) ? readFileSync(notesFile, 'utf8').split('\n').filter(Boolean) : [];
    return played({ ...result, ...stage.record, stage, url, notes: notes.map((line) => JSON.parse(line)) });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function played(act) {
  const all = (label: string) => act.statements.filter(({ sql }) => new RegExp(`\\b${label}\\b`).test(sql));
  return {
    ...act,
    /** The `count` statements that have this label, each with its context. */
    sent(label: string, count = 1) {
      const found = all(label);
      expect(found, `statements with the label ${label}, after:\n${act.stdout}${act.stderr}`).toHaveLength(count);
      return found;
    },
    /** The one end of a statement's `unit` or `test`, which must not have come before the statement. */
    endOf(statement, key = 'unit') {
      const { process } = statement.connection.messages[0].hello;
      const found = act.ends.filter((end) => end.process === process && end.id === statement[key]?.id);
      expect(found, `ends of the ${key} of ${statement.sql}`).toHaveLength(1);
      expect(found[0].at).toBeGreaterThan(statement.at);
      return found[0];
    },
    /** The variables that were printed behind a word. */
    printed(word: string) {
      const lines = act.stdout.matchAll(new RegExp(`^${word} (\\w+)=(.*)$`, 'gm'));
      return Object.fromEntries([...lines].map(([, name, value]) => [name, value]));
    },
  };
}
