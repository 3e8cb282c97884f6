// The SQL that the log shows must do what the app's statement did.
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { replayCaptures } from '../../src/engine/replay.js';
import { scratch, serve } from '../support/cli.js';
import { createDatabase, withClient } from '../support/database.js';

const SCHEMA = `CREATE TABLE notes (id int PRIMARY KEY, code text, data bytea);
  INSERT INTO notes VALUES (-1, '7', '\\x00ff'), (2, 'O''Brien, \\ $1', NULL), (3, '007', NULL)`;

const STATEMENTS = [
  ['SELECT id FROM notes WHERE id IN (-1, 2, 3)'],
  ['SELECT id FROM notes WHERE id IN ($2::int, $1::int)', ['2', '-1']],
  ['SELECT id FROM notes WHERE id=$1', ['-1']],
  ['SELECT id FROM notes WHERE code = $1 OR code = $2', ['7', '007']],
  ['SELECT id FROM notes WHERE code = $1', ["O'Brien, \\ $1"]],
  ["SELECT id, '$1' AS text FROM notes /* $1 */ WHERE id = ANY($1) AND $2::text IS NULL", [[2, 3], null]],
  ['SELECT id FROM notes WHERE data = $1', ['\\x00ff']],
  ["SELECT id FROM notes WHERE code = E'O\\'Brien, \\\\ $1' OR code = $q$7$q$"],
];

test('live and from a capture, each line gives the rows that the app got', async () => {
  const capture = join(scratch(), 'capture');
  const database = await createDatabase(SCHEMA);
  const proxy = await serve(database, ['--record', capture, '--values']);
  onTestFinished(() => proxy.stop());
  const rowsOf = (url, statements) =>
    withClient(url, async (client) => {
      const results = [];
      for (const [sql, values] of statements) results.push((await client.query(sql, values)).rows);
      return results;
    });
  const expected = await rowsOf(proxy.through(), STATEMENTS);
  expect(expected.filter((rows) => rows.length === 0)).toEqual([]);
  const live = (await proxy.get('/api/log')).items;
  await proxy.stop();
  const policy = { rules: {}, ignore: [], appCode: [], rttMs: 1 };
  const replayed = await (await replayCaptures([capture], { policy, showValues: true })).log({ offset: 0, limit: 99 });

  expect(live.at(-1).sent).toBe(STATEMENTS[0][0]);
  for (const entries of [live, replayed.items]) {
    expect(entries.filter(({ sentInPart }) => sentInPart)).toEqual([]);
    expect(await rowsOf(database, entries.map(({ sent }) => [sent]).reverse())).toEqual(expected);
  }
});

test('a line holds its own statement and no credential, and says if a value was cut', async () => {
  const proxy = await serve(await createDatabase(SCHEMA));
  onTestFinished(() => proxy.stop());
  await withClient(proxy.through(), async (client) => {
    await client.query("SET app.key = 'hush';; SELECT ';' AS one; PREPARE p AS SELECT code FROM notes WHERE id = $1");
    await client.query('EXECUTE p(2)');
    await client.query("INSERT INTO notes VALUES (4, 'a'), (5, 'b')");
    await client.query('SELECT id FROM notes WHERE code = $1', ['x'.repeat(300)]);
  });
  const { items } = await proxy.get('/api/log');
  expect(JSON.stringify(items)).not.toContain('hush');
  expect(items.map(({ sent, sentInPart }) => (sentInPart ? 'cut' : sent)).reverse()).toEqual([
    undefined,
    "SELECT ';' AS one",
    undefined,
    'SELECT code FROM notes WHERE id = 2',
    "INSERT INTO notes VALUES (4, 'a'), (5, 'b')",
    'cut',
  ]);

  const explained = async (id) => (await fetch(`${proxy.http}/api/log/${id}/explain`, { method: 'POST' })).status;
  const { id, sequence } = items[2];
  expect([await explained(id), await explained(sequence), await explained(`${sequence}-other`)]).toEqual([
    200, 200, 404,
  ]);
});
