// Sequences that the two Node drivers never send, answered by a real server.
import { describe, expect, test } from 'vitest';
import { keyOfText } from '../../src/wire/key.js';
import {
  bind,
  closePortal,
  closeStatement,
  copyData,
  copyDone,
  copyFail,
  describePortal,
  describeStatement,
  execute,
  extended,
  flush,
  int32,
  message,
  parse,
  query,
  sync,
  uint16,
} from '../wire/messages.js';
import { outline, recordRaw } from './traffic.js';

const FIVE = 'SELECT generate_series(1, 5)';
const binary = { formats: [1], results: [1] };

describe('pipelines', () => {
  test('what follows an error is skipped up to Sync, whether sent before it or after', async () => {
    const statements = await recordRaw(async (send) => {
      await send([extended('SELECT 1'), extended('SELECT 1/0'), extended('SELECT 2'), sync, query('SELECT 3')], 'ZZ');
      await send([extended('oops'), flush], 'E');
      await send([extended('SELECT 4'), query('SELECT 5'), sync, extended('SELECT 6'), sync], 'ZZ');
    });
    expect(outline(statements)).toEqual([
      'SELECT 1 -> 1',
      'SELECT 1/0 -> 22012',
      'SELECT 3 -> 1',
      'oops -> 42601',
      'SELECT 6 -> 1',
    ]);
    expect(statements.map(({ opensRoundTrip }) => opensRoundTrip)).toEqual([true, false, true, true, true]);
    expect(statements.map(({ pipelined }) => pipelined)).toEqual([false, true, true, false, false]);
  });

  test('a Parse or Close that fails or is skipped changes nothing', async () => {
    const run = [bind([], { statement: 's' }), execute(), sync];
    const statements = await recordRaw((send) =>
      send([parse('SELECT 1', 's'), parse('SELECT 2', 's'), closeStatement('s'), sync, run], 'ZZ'),
    );
    expect(outline(statements)).toEqual(['SELECT 2 -> 42P05', 'SELECT 1 -> 1']);
  });

  test('one may end in Describe and Sync, or hold an empty statement', async () => {
    const statements = await recordRaw(async (send) => {
      await send([extended(''), extended('SELECT 1'), parse('SELECT 2', 's'), describeStatement('s'), sync]);
      await send([bind([], { statement: 's' }), execute(), sync]);
    });
    expect(statements).toMatchObject([{ cells: [1], opensRoundTrip: true }, { cells: [2] }]);
  });
});

describe('prepared statements', () => {
  test('types come from a ParameterDescription that follows the Bind', async () => {
    const [statement] = await recordRaw((send) =>
      send([parse('SELECT $1::int'), describeStatement(), bind([int32(-7)], binary), execute(), sync]),
    );
    expect(statement).toMatchObject({ args: [-7], cells: [-7] });
  });

  test('each Bind chooses its formats, column by column', async () => {
    const statements = await recordRaw(async (send) => {
      await send([parse('SELECT $1, $1 + 1', 's', [23]), describeStatement('s'), sync]);
      for (const results of [[], [1], [0, 1]])
        await send([bind(['200'], { statement: 's', results }), execute(), sync]);
    });
    expect(statements.map(({ cells }) => cells)).toEqual(Array(3).fill([200, 201]));
  });

  test('a text that is parsed again keeps what was described', async () => {
    const statements = await recordRaw(async (send) => {
      await send([parse('SELECT $1::int'), describeStatement(), sync, query('SELECT 0')], 'ZZ');
      await send([parse('SELECT $1::int'), bind([int32(-7)], binary), execute(), sync]);
    });
    expect(statements[1]).toMatchObject({ args: [-7], cells: [-7] });
  });

  test.each(['DEALLOCATE s', 'DEALLOCATE ALL', 'DISCARD ALL'])('%s frees a name for SQL PREPARE', async (sql) => {
    const statements = await recordRaw(async (send) => {
      await send([parse('SELECT 1', 's'), sync, query(sql), query('PREPARE s(int) AS SELECT $1')], 'ZZZ');
      await send([bind(['4'], { statement: 's' }), describePortal(), execute(), sync]);
    });
    expect(statements.at(-1)).toMatchObject({ sql: 'EXECUTE "s"($1)', args: [4], cells: [4] });
  });

  test('a Bind of a statement that does not exist is its error', async () => {
    const statements = await recordRaw((send) => send([bind([], { statement: 'gone' }), execute(), sync]));
    expect(outline(statements)).toEqual(['EXECUTE "gone" -> 26000']);
  });
});

describe('portals', () => {
  const open = (portal) => [parse(FIVE), bind([], { portal }), describePortal(portal), execute(portal, 2), sync];

  test('two may be fetched in turn, and past their ends', async () => {
    const statements = await recordRaw(async (send) => {
      await send([query('BEGIN'), open('a'), open('b')], 'ZZZ');
      await send([execute('a', 1), execute('b'), execute('a'), execute('a'), sync]);
    });
    expect(statements.slice(1)).toMatchObject(Array(2).fill({ sql: FIVE, cells: [1, 2, 3, 4, 5], transaction: 1 }));
  });

  test.each([
    ['Close', 'a', [closePortal('a'), sync, query('SELECT 9')], 'ZZ'],
    ['another Bind', '', [extended('SELECT 9'), sync], 'Z'],
    ['a Query', '', query('SELECT 9'), 'Z'],
    ['COMMIT', 'a', query('COMMIT'), 'Z'],
  ])('a suspended one is finished by %s', async (_, portal, ending, until) => {
    const statements = await recordRaw(async (send) => {
      await send([query('BEGIN'), open(portal)], 'ZZ');
      await send(ending, until);
    });
    expect(statements).toMatchObject([{ sql: 'BEGIN' }, { sql: FIVE, rows: 2, transaction: 1, error: undefined }, {}]);
  });

  test('a cursor can be read by Execute, and in binary', async () => {
    const statements = await recordRaw(async (send) => {
      await send(query('BEGIN; DECLARE c BINARY CURSOR FOR SELECT generate_series(200, 202); FETCH c'));
      await send([describePortal('c'), execute('c'), sync]);
    });
    expect(statements.slice(2)).toMatchObject([{ cells: [200] }, { sql: 'FETCH "c"', cells: [201, 202] }]);
  });
});

describe('COPY', () => {
  const COPY = 'COPY t FROM STDIN';
  const rows = [copyData('1\n'), copyData('2\n')];
  const copying = (work) =>
    recordRaw(async (send) => {
      await send(query('CREATE TEMP TABLE t (n int)'));
      await work(send);
      await send([extended('SELECT 1'), sync], 'DZ');
    }).then((statements) => {
      expect(statements.at(-1)).toMatchObject({ sql: 'SELECT 1', cells: [1], opensRoundTrip: true });
      return statements.slice(1, -1);
    });

  test('in and out, rows and bytes are counted', async () => {
    const statements = await copying((send) => send([query(COPY), rows, copyDone, query('COPY t TO STDOUT')], 'ZZ'));
    expect(statements).toMatchObject(Array(2).fill({ rows: 2, bytes: 14, cells: [] }));
  });

  test('Sync is ignored until the data ends', async () => {
    const statements = await copying(async (send) => {
      await send([extended(COPY), sync], 'G');
      await send([rows, sync, flush, rows, copyDone, sync]);
      await send([extended(COPY), sync, rows, copyDone, sync]);
    });
    expect(outline(statements)).toEqual([`${COPY} -> 4`, `${COPY} -> 2`]);
  });

  test('it may fail at its start, in its data or by the app', async () => {
    const statements = await copying(async (send) => {
      await send([query('COPY missing FROM STDIN'), rows, copyDone]);
      await send([query(COPY), copyData('x\n')]);
      await send([rows, copyDone, extended(COPY), sync], 'G');
      await send([copyFail('no'), sync]);
      await send([extended(COPY), sync, copyData('x\n')], 'E');
      await send([copyDone, sync]);
    });
    expect(statements.map(({ error }) => error.code)).toEqual(['42P01', '22P02', '57014', '22P02']);
  });

  test('a Sync is answered after all if COPY fails before it reads anything', async () => {
    const statements = await copying((send) => send([extended(`${COPY} (FREEZE)`), sync, copyDone, sync], 'GEZZ'));
    expect(statements).toMatchObject([{ error: { code: '55000' } }]);
  });
});

describe('transactions', () => {
  const script = [
    ['SELECT 1', 0],
    ['BEGIN', 1],
    ['BEGIN', 1],
    ['SAVEPOINT a', 1],
    [`SELECT '; rollback;', E'\\'; end;', $x$; commit; $x$ AS "; abort"`, 1],
    ['/* /* ; commit */ ; */ ROLLBACK -- ; end\n WORK TO a', 1],
    ['CREATE FUNCTION pg_temp.f() RETURNS int BEGIN ATOMIC SELECT 1; END', 1],
    ['ROLLBACK AND CHAIN', 1],
    ['COMMIT AND CHAIN', 2],
    ['END AND NO CHAIN', 3],
    ['SELECT 2', 0],
    ['START TRANSACTION', 4],
    ['ABORT /* to */', 4],
    ['SELECT 3', 0],
  ];
  const sqls = script.map(([sql]) => sql);

  test.each([
    ['a Query each', sqls.map(query), 'Z'.repeat(sqls.length)],
    ['one Query', query(sqls.join(';')), 'Z'],
    ['one pipeline', [sqls.map((sql) => extended(sql)), sync], 'Z'],
  ])('are numbered alike in %s', async (_, messages, until) => {
    const statements = await recordRaw((send) => send(messages, until));
    expect(statements.map(({ transaction, error }) => error ?? transaction)).toEqual(script.map((line) => line[1]));
  });

  test('a COMMIT that fails ends its transaction', async () => {
    const statements = await recordRaw(async (send) => {
      await send(query('BEGIN; CREATE TEMP TABLE t (n int UNIQUE INITIALLY DEFERRED); INSERT INTO t VALUES (1), (1)'));
      await send([query('COMMIT'), query('SELECT 1')], 'ZZ');
    });
    expect(statements.slice(3)).toMatchObject([{ transaction: 1, error: { code: '23505' } }, { transaction: 0 }]);
  });
});

test('function calls are passed over, failed or not', async () => {
  const call = (oid) => message('F', int32(oid), uint16(0), uint16(0), uint16(0));
  const backendPid = 2026;
  const statements = await recordRaw((send) => send([call(backendPid), call(1), query('SELECT 1')], 'VZEZZ'));
  expect(outline(statements)).toEqual(['SELECT 1 -> 1']);
});

test.each([
  ['LATIN1', 'é', 'e9'],
  ['LATIN2', 'ł', 'b3'],
  ['LATIN9', '€', 'a4'],
  ['WIN1252', '€', '80'],
  ['WIN1251', 'я', 'ff'],
  ['ISO_8859_7', 'λ', 'eb'],
  ['KOI8R', 'я', 'd1'],
  ['SJIS', '表', '955c'],
  ['EUC_JP', '表', 'c9bd'],
  ['EUC_KR', '한', 'c7d1'],
  ['GBK', '中', 'd6d0'],
  ['BIG5', '中', 'a4a4'],
])('SQL, names, values and errors are read in %s', async (encoding, text, hex) => {
  const bytes = Buffer.from(hex, 'hex');
  const around = (before, after) => Buffer.concat([Buffer.from(before), bytes, Buffer.from(after)]);
  const [, found, failed] = await recordRaw(async (send) => {
    await send(query(`SET client_encoding = ${encoding}`));
    await send([extended(around('SELECT $1::text AS "', '"'), [bytes]), sync, query(around('TABLE "', '"'))], 'ZZ');
  });
  expect(found).toMatchObject({
    sql: `SELECT $1::text AS "${text}"`,
    fields: [{ name: text }],
    args: [keyOfText(text)],
    shownArgs: [text],
    cells: [keyOfText(text)],
  });
  expect(failed.error.message).toBe(`relation "${text}" does not exist`);
});

test("PDO's DEALLOCATE is no statement, also where it fails, and the app's own is one", async () => {
  const statements = await recordRaw(async (send) => {
    await send([query('PREPARE pdo_stmt_0000000a AS SELECT 1'), query('DEALLOCATE pdo_stmt_0000000a')], 'ZZ');
    await send([query('DEALLOCATE pdo_stmt_0000000b'), query('DEALLOCATE own')], 'ZZ');
  });
  expect(outline(statements)).toEqual(['PREPARE pdo_stmt_0000000a AS SELECT 1 -> 0', 'DEALLOCATE own -> 26000']);
});
