// Each limit from both sides: up to it a loop is found, and past it the report says that it is incomplete.
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { ContextReader, Project } from '../../src/executions/context-reader.js';
import { MAX_PREPARED, MAX_STACK_CHARACTERS } from '../../src/executions/limits.js';
import { MAX_MESSAGE_BYTES } from '../../src/statements/limits.js';
import { pgsleuth, serve } from '../support/cli.js';
import { createDatabase, withClient } from '../support/database.js';
import { SCHEMA } from './release-app.js';

let url;
beforeAll(async () => {
  url = await createDatabase(SCHEMA);
});

describe('on one connection', { timeout: 120_000 }, () => {
  let proxy;
  beforeAll(async () => {
    proxy = await serve(url, ['--log', '/dev/null']);
  });
  beforeEach(() => proxy.reset());
  afterAll(() => proxy.stop());

  async function outcome(work) {
    await withClient(proxy.through(), work);
    const { complete, findings, notices } = await proxy.report();
    return complete ? findings.map(({ table }) => table).join() : notices.map(({ message }) => message).join();
  }

  test.each([
    [MAX_PREPARED, /^authors$/],
    [MAX_PREPARED + 1, /more than 10,000 PREPAREs/],
  ])('%i PREPAREs', async (count, expected) => {
    const others = Array.from({ length: count - 1 }, (_, at) => `PREPARE p${at} AS SELECT`);
    const result = await outcome(async (client) => {
      await client.query('PREPARE author AS SELECT * FROM authors WHERE id = $1');
      await client.query(others.join(';'));
      for (const book of (await client.query('SELECT * FROM books')).rows)
        await client.query(`EXECUTE author(${book.author_id})`);
    });
    expect(result).toMatch(expected);
  });

  test.each([
    [MAX_MESSAGE_BYTES - 100, /^authors$/],
    [MAX_MESSAGE_BYTES, /a row of over 16 MiB/],
  ])('a parent row with %i bytes of text', async (size, expected) => {
    const result = await outcome(async (client) => {
      const { rows } = await client.query(`SELECT author_id, repeat('x', (id = 1)::int * ${size}) FROM books`);
      for (const book of rows) await client.query('SELECT * FROM authors WHERE id = $1', [book.author_id]);
    });
    expect(result).toMatch(expected);
  });

  test('values too large to read cost the verdict only when they may be a loop', async () => {
    const blob = 'x'.repeat(MAX_MESSAGE_BYTES);
    const write = async (client) => {
      await client.query('UPDATE authors SET name = left($1, 1) WHERE id = $2', [blob, 101]);
      await proxy.report();
    };
    expect([await outcome(write), await outcome(write)]).toEqual(['', '']);
    expect(await outcome(write)).toMatch(/3 statements .* over 16 MiB/);
  });
});

test.each([
  [2, 0],
  [1, 3],
])('with room for %i connections, an app that opens two and hides a refusal gets exit %i', async (room, code) => {
  const app = `import pg from 'pg';
    const clients = [new pg.Client(), new pg.Client()];
    for (const client of clients) await client.connect().then(() => client.query('SELECT 1'), () => {});
    process.exit(0)`;
  const args = ['--upstream', url, '--max-connections', `${room}`, '--', 'node', '--input-type=module', '-e', app];
  const { stderr, ...result } = await pgsleuth(['check', ...args], { cwd: import.meta.dirname });
  expect([result.code, stderr.includes('--max-connections')], stderr).toEqual([code, code === 3]);
});

test("a connection's stacks are kept up to their limit, and using a further one is a loss", () => {
  const lost = [];
  const reader = new ContextReader(new Project(undefined, () => false), { lost: (_, reason) => lost.push(reason) });
  const read = (message) => reader.read(JSON.stringify(message), undefined);
  read({ hello: { version: 2, runtime: 'jvm', process: 'p' } });
  const frames = Array(32).fill(['f'.repeat(500), 1, 'g'.repeat(500)]);
  let stack = 0;
  do read({ stack: ++stack, frames });
  while (read({ stack }).stack);
  expect(stack * 32_000).toBeGreaterThan(MAX_STACK_CHARACTERS * 0.95);
  expect(lost).toEqual([expect.stringContaining('128,000,000 characters of stacks')]);
});

describe('in the report', () => {
  const files = ['places/limits', 'report/limits', 'views/limits', 'sql/shown'].map((it) => `../../src/${it}.js`);
  afterEach(() => {
    for (const file of files) vi.doUnmock(file);
  });

  /** The stored capture has two findings in two scopes, and one route. */
  async function reportWith(limits) {
    vi.resetModules();
    for (const file of files) vi.doMock(file, async (original) => ({ ...(await original()), ...limits }));
    const { replayCaptures } = await import('../../src/engine/replay.js');
    const policy = { rules: {}, ignore: [], appCode: [], rttMs: 1 };
    return (await replayCaptures([join(import.meta.dirname, 'release/format-1.capture')], { policy })).report();
  }

  test.each([
    ['MAX_FINDINGS', 2, '1 findings'],
    ['MAX_SCOPE_NAMES', 2, '1 scope names'],
  ])('%s', async (name, needed, words) => {
    expect(await reportWith({ [name]: needed })).toMatchObject({ complete: true, notices: [] });
    const notices = [{ kind: 'limit-reached', message: expect.stringContaining(words) }];
    expect(await reportWith({ [name]: needed - 1 })).toMatchObject({ complete: false, notices });
  });

  test('MAX_CALL_PATHS', async () => {
    const marked = async (MAX_CALL_PATHS) =>
      (await reportWith({ MAX_CALL_PATHS })).findings.filter((it) => it.moreSites).length;
    expect([await marked(2), await marked(1)]).toEqual([0, 1]);
  });

  test('the limits on what is shown hide no finding', async () => {
    const names = ['MAX_NAMES_LISTED', 'MAX_SHAPES', 'MAX_SHOWN_SQL', 'MAX_TABLES_READ', 'RECENT_STATEMENTS'];
    const least = [...names, 'RECENT_UNITS', 'MAX_TIMELINE', 'MAX_TIMELINES_IN_ALL'].map((name) => [name, 1]);
    const { complete, findings } = await reportWith(Object.fromEntries(least));
    expect([complete, findings.map(({ statements }) => statements)]).toEqual([true, [6, 6]]);
  });
});
