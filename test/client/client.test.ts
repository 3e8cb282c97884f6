import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { openScope, withScope } from '../../src/client/index.js';
import { serve } from '../support/cli.js';
import { createDatabase, withClient } from '../support/database.js';

let proxy: Awaited<ReturnType<typeof serve>>;
let options = {};

beforeAll(async () => {
  proxy = await serve(await createDatabase('CREATE TABLE notes (id int PRIMARY KEY)'), ['--token', 'open-sesame']);
  options = { url: proxy.http, token: 'open-sesame' };
});
afterAll(() => proxy.stop());

const query = (sql, search = '') => withClient(proxy.through() + search, (client) => client.query(sql));

test('a scope gives its counts, however often it is closed', async () => {
  const scope = await openScope('one', options);
  await query('SELECT id FROM notes');
  const result = await scope.close();
  expect(result).toMatchObject({ name: 'one', complete: true, tableWork: { statements: 1 }, findings: [] });
  expect(await scope.close()).toBe(result);
});

test('parallel scopes are told apart by a comment or by the application name', async () => {
  const named = await openScope('named', { ...options, application: 'worker' });
  const [tagged, newest] = [await openScope('tagged', options), await openScope('newest', options)];
  await query(`SELECT id FROM notes ${tagged.comment}`);
  await query('SELECT id FROM notes; SELECT count(*) FROM notes', '?application_name=worker');
  const results = await Promise.all([tagged, named, newest].map((scope) => scope.close()));
  expect(results.map(({ tableWork }) => tableWork.statements)).toEqual([1, 2, 0]);
});

test('withScope closes the scope when the work throws, and keeps the error', async () => {
  const failing = withScope('fails', () => Promise.reject(new Error('from the test')), options);
  await expect(failing).rejects.toThrow('from the test');
  const next = await withScope('next', () => query('SELECT id FROM notes'), options);
  expect(next).toMatchObject({ overlapped: false, tableWork: { statements: 1 } });
});

test('a missing URL or a wrong token is explained', async () => {
  vi.stubEnv('PGSLEUTH_URL', '');
  await expect(openScope('x')).rejects.toThrow('pgsleuth check -- COMMAND');
  await expect(openScope('x', { ...options, token: 'wrong' })).rejects.toThrow(/401.*token/);
});
