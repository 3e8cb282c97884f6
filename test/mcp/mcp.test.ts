import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../scripts/postgres.js';
import { browse, FIRST_LOOP_LINE, PAGES, ROW_VALUE, SCHEMA } from '../server/big-run.js';
import { start } from '../server/start.js';
import { bin, cleanEnv, pgsleuth, scratch, serve } from '../support/cli.js';
import { createDatabase } from '../support/database.js';

let database: string;
beforeAll(async () => {
  database = await createDatabase(SCHEMA);
});

/** Connects as an editor does. `call` gives a tool's text, and rejects where the tool failed. */
async function connect(...args) {
  const client = new Client({ name: 'test', version: '1.0.0' });
  await client.connect(
    new StdioClientTransport({ command: process.execPath, args: [bin, 'mcp', ...args], env: cleanEnv() }),
  );
  onTestFinished(() => client.close());
  const answers = [];
  async function call(name, given = {}) {
    const { content, isError } = await client.callTool({ name, arguments: given });
    answers.push(content[0].text);
    if (isError) throw new Error(content[0].text);
    return content[0].text;
  }
  return { client, call, answers };
}

const few = { fixtures: [], clean: 0 };
const idAt = (text, line) => new RegExp(`(\\w{12}) n-plus-one .*:${line}\\b`).exec(text)[1];

test('an agent goes from 300 findings to one fix, proves it, and sees it gone', async () => {
  const proxy = await serve(database);
  onTestFinished(() => proxy.stop());
  const { client, call, answers } = await connect('--url', proxy.http);
  const { tools } = await client.listTools();
  expect(tools.map(({ name }) => name)).toEqual([
    'list_findings',
    'get_finding',
    'prove_finding',
    'mark_before',
    'compare_findings',
    'why',
  ]);
  expect(await call('list_findings')).toContain('No statement has been seen yet');

  await browse(proxy.through(), { clean: 0 });
  const list = await call('list_findings');
  expect(list).toMatch(/^300 findings in [\d,]+ statements: 300 places to fix/);
  expect(list).toContain('290 more: call again with offset 10.');
  expect(list).toContain('Left out: 6 in test set-up');
  expect(await call('list_findings', { offset: 149 })).toMatch(/\n150\. /);
  expect(await call('list_findings', { search: 'fixtures', include_setup: true })).toMatch(/^6 findings/);

  const page = await call('list_findings', { search: 'billing/views/orders.py' });
  expect(page).toContain(`at billing/views/orders.py:${FIRST_LOOP_LINE}; saves 59 statements`);
  const id = idAt(page, FIRST_LOOP_LINE);
  expect(await call('get_finding', { id })).toMatch(
    /route GET \/billing\/orders\/.*test_lists_orders.*Called from: core\/middleware.py:31.*60 × SELECT.*Cure /s,
  );
  expect(await call('prove_finding', { id })).toMatch(
    /the same rows\.\nLoop: 60 statements, 60 rows.*\nBatched: 1 statement, 60 rows/,
  );

  expect(await call('why', { text: `billing/views/orders.py:${FIRST_LOOP_LINE}` })).toContain('Reported: 60 times');

  await expect(call('compare_findings')).rejects.toThrow('Call mark_before');
  await call('mark_before');
  expect(await call('compare_findings')).toContain('no work since');
  await browse(proxy.through(), { ...few, pages: [PAGES[0]], cured: true });
  await browse(proxy.through(), { ...few, pages: [PAGES[1]] });
  const comparison = await call('compare_findings');
  expect(comparison).toMatch(/3 gone, 0 new, 2 still here, \d+ not confirmed/);
  expect(comparison).toContain(`gone: ${id}`);
  expect(comparison).toMatch(/The edit is confirmed.*\n.* did not run again, such as /);
  await expect(call('get_finding', { id })).rejects.toThrow('No finding has the id');
  await expect(call('list_findings', { limit: 1000 })).rejects.toThrow('limit');

  for (const answer of answers) {
    expect(answer.length).toBeLessThan(6000);
    expect(answer).not.toMatch(new RegExp(`${ROW_VALUE}|\\b1001\\b`));
  }
});

test("each tool's hints say what it does to the dashboard", async () => {
  const proxy = await serve(database);
  onTestFinished(() => proxy.stop());
  const { client, call } = await connect('--url', proxy.http);
  await browse(proxy.through(), { ...few, pages: [PAGES[0]] });
  const given = { id: idAt(await call('list_findings'), FIRST_LOOP_LINE), text: 'orders.py' };
  const shown = async () => {
    const { findings, before } = await proxy.report();
    const { total } = await proxy.get('/api/log');
    return { findings: findings.map(({ id }) => id), log: total, marked: before?.places.length };
  };
  const { tools } = await client.listTools();
  const writers = tools.filter(({ annotations }) => !annotations.readOnlyHint);
  expect(tools.filter(({ annotations }) => annotations.openWorldHint !== false)).toEqual([]);
  expect(writers).toMatchObject([
    { name: 'mark_before', annotations: { destructiveHint: true, idempotentHint: false } },
  ]);

  const { findings } = await shown();
  await call('mark_before');
  expect(await shown()).toEqual({ findings: [], log: 0, marked: findings.length });

  await browse(proxy.through(), { ...few, pages: [PAGES[0]] });
  const untouched = await shown();
  for (const { name } of tools.filter((tool) => !writers.includes(tool))) {
    await call(name, given);
    expect(await shown(), name).toEqual(untouched);
  }
});

test('over a capture, it compares the new recording with the old', async () => {
  const file = join(scratch(), 'run.capture');
  async function record(options) {
    const proxy = await serve(database, ['--record', file, '--values']);
    await browse(proxy.through(), { ...few, pages: PAGES.slice(0, 2), ...options });
    await proxy.stop();
  }
  await record();
  const { call, answers } = await connect(file);
  const id = idAt(await call('list_findings'), FIRST_LOOP_LINE);
  expect(await call('get_finding', { id })).toContain(`.py:${FIRST_LOOP_LINE}`);
  await expect(call('prove_finding', { id })).rejects.toThrow('a capture has none');
  expect(await call('why', { text: 'billing_orders' })).toContain('none was sent twice');
  await record({ cured: true });
  expect(await call('compare_findings')).toContain('5 gone, 0 new, 0 still here, 0 not confirmed');
  await record();
  expect(await call('compare_findings')).toMatch(/NOT confirmed: .* got a new finding/);
  expect(answers.join()).not.toContain(ROW_VALUE);
});

test('it says what to do when serve is not running or wants a token, and takes the printed link', async () => {
  const port = await freePort();
  const { call } = await connect('--url', `127.0.0.1:${port}`);
  await expect(call('list_findings')).rejects.toThrow('Start it with "pgsleuth serve');
  const { link } = await start({ port, token: 'a b' });
  await expect(call('list_findings')).rejects.toThrow('--token');
  expect(await (await connect('--url', link)).call('list_findings')).toContain('books.author_id -> authors.id');
});

test.each([
  [['--url', 'ftp://127.0.0.1'], 'takes the address of the dashboard'],
  [['--url', 'http://127.0.0.1:1', 'a.capture'], 'not both'],
  [['http://127.0.0.1:1'], 'as --url'],
  [['missing.capture'], 'Cannot read missing.capture'],
])('mcp %j is refused', async (args, words) => {
  expect(await pgsleuth(['mcp', ...args])).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(words),
  });
});

test('it ends when its input does', async () => {
  expect(await pgsleuth(['mcp', '--url', 'http://127.0.0.1:1'])).toMatchObject({ code: 0, stdout: '' });
});
