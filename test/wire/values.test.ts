import fc from 'fast-check';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { UTF8 } from '../../src/wire/encoding.js';
import { argumentOfText, keyOfText, NO_KEY } from '../../src/wire/key.js';
import { showValue } from '../../src/wire/shown.js';
import { kindOf } from '../../src/wire/types.js';
import { argumentOfValue } from '../../src/wire/value.js';
import { createDatabase } from '../support/database.js';
import { int32, join } from './messages.js';

let client: pg.Client;
beforeAll(async () => {
  client = new pg.Client(
    await createDatabase(`
      CREATE EXTENSION citext;
      CREATE TYPE mood AS ENUM ('ok', 'glad', 'très heureux');
      CREATE DOMAIN id AS int8;
      CREATE DOMAIN token AS uuid;`),
  );
  await client.connect();
  await client.query(`SET timezone = 'Asia/Kolkata'`);
});
afterAll(() => client.end());

const read = (how, oid, binary, value) => {
  const bytes = join('{1', value, '00}');
  return how(kindOf(oid), binary, bytes, 2, bytes.length - 3, UTF8);
};

/** What Postgres sends for each literal, in text and in binary. */
async function sent(type, literals) {
  const { rows } = await client.query('SELECT oid, typsend::text FROM pg_type WHERE oid = $1::regtype', [type]);
  const { oid, typsend } = rows[0];
  const sql = `SELECT format('%s', v::${type}) AS text, ${typsend}(v::${type}) AS binary FROM unnest($1::text[]) v`;
  return (await client.query(sql, [literals])).rows.map((row) => ({ ...row, oid }));
}

const sample = (arbitrary) => fc.sample(arbitrary.map(String), { seed: 1, numRuns: 300 });
const whole = (bits) => fc.bigInt({ min: -(2n ** (bits - 1n)), max: 2n ** (bits - 1n) - 1n });
const decimal = fc.tuple(whole(130n), fc.stringMatching(/^0{0,9}[0-9]{1,12}$/)).map((parts) => parts.join('.'));
const instant = fc.date({ min: new Date('1000-01-01'), max: new Date('9999-01-01'), noInvalidDate: true });
const edges = ['9007199254740991', '9007199254740992', '9007199254740993', '-9007199254740993', '-9100000000000000'];
const UUID = 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11';

describe('a value has one key as a literal, in text and in binary, and other values have others', () => {
  test.each([
    ['int2', sample(whole(16n))],
    ['int4', sample(whole(32n))],
    ['int8', [...edges, ...sample(whole(64n))]],
    ['oid', ['0', '4294967295']],
    [
      'numeric',
      ['0', '0.00001', '-0.5', '10000', '100000000', ...edges, '1'.repeat(32), '7'.repeat(900), ...sample(decimal)],
    ],
    ['numeric(10,2)', ['42', '-1.5', '0']],
    ['uuid', [UUID.toUpperCase(), '1'.repeat(32), `${'0'.repeat(30)}20`, ...sample(fc.uuid())]],
    ['text', ['', '7', '007', 'é', '-', '1.', '😀', 'a b', 'A b', '2024-13-01', 'x'.repeat(400), 'é'.repeat(5_000)]],
    ['varchar', ['a', UUID]],
    ['char(1000)', ['a', 'é', '42']],
    ['name', ['books']],
    ['citext', ['Ann', 'ab', 'ann@example.com', 'éééééééé']],
    ['mood', ['ok', 'glad', 'très heureux']],
    ['id', ['1', '-2', '1234567890123']],
    ['token', [UUID]],
    ['bytea', ['\\x', '\\x00FF', '\\x3432', '\\x20', `\\x${'ab'.repeat(400)}`, `\\x${'ab'.repeat(5_000)}`]],
    ['date', ['0001-01-01', '2024-02-29 +05', ...sample(instant.map((date) => date.toISOString().slice(0, 10)))]],
    ['timestamp', ['2000-01-01', '1999-12-31 23:59:59.999999', '2024-01-05T10:00:00.120']],
    ['timestamptz', ['2024-01-05 10:00:00.5-0330', ...sample(instant.map((date) => date.toISOString()))]],
  ])('%s', async (type, literals) => {
    const keys = literals.map(keyOfText);
    const values = await sent(type, literals);
    expect(keys).not.toContain(NO_KEY);
    expect(values.map(({ oid, text }) => read(argumentOfValue, oid, false, text))).toEqual(keys);
    expect(values.map(({ oid, binary }) => read(argumentOfValue, oid, true, binary))).toEqual(keys);
    const distinct = new Set(values.map(({ text }) => text));
    expect(new Set(keys).size).toBe(distinct.size);
  });
});

test.each([
  ['int4[]', '{1, -2,NULL}', ['1', '-2', null]],
  ['int8[]', '{{1,2},{3,4}}', ['1', '2', '3', '4']],
  ['int4[]', '{}', []],
  ['text[]', '{a b,"c,d","NULL","q\\"\\\\",""}', ['a b', 'c,d', 'NULL', 'q"\\', '']],
  ['uuid[]', `{${UUID}}`, [UUID]],
  ['mood[]', '{ok,glad}', ['ok', 'glad']],
])('the %s %s gives the keys of its elements', async (type, literal, elements) => {
  const keys = elements.map((element) => (element === null ? NO_KEY : keyOfText(element)));
  const [{ oid, text, binary }] = await sent(type, [literal]);
  expect(argumentOfText(literal)).toEqual(keys);
  for (const known of [oid, 0]) {
    expect(read(argumentOfValue, known, false, text)).toEqual(keys);
    expect(read(argumentOfValue, known, true, binary)).toEqual(keys);
  }
});

test.each(['{"a": 1}', '{1,2', '{1}{2}', '{,}', '{"a}', '{{1}'])('%s is no array', (text) => {
  expect(argumentOfText(text)).toBe(keyOfText(text));
});

test('a text parameter in braces is no array', () => {
  expect(read(argumentOfValue, 25, false, '{1}')).toBe(keyOfText('{1}'));
});

test('a binary parameter with no type is a small integer, or else bytes', () => {
  expect(read(argumentOfValue, 0, true, int32(200))).toBe(200);
  expect(read(argumentOfValue, 0, true, Buffer.from('c0ffee20', 'hex'))).toBe(keyOfText('\\xc0ffee20'));
});

test.each([
  ['bool', 'true'],
  ['float8', '1'],
  ['json', '1'],
  ['jsonb', '1'],
])('%s %# has no key', async (type, literal) => {
  const [{ oid, text, binary }] = await sent(type, [literal]);
  expect([read(argumentOfValue, oid, false, text), read(argumentOfValue, oid, true, binary)]).toEqual([NO_KEY, NO_KEY]);
});

test('a safe integer is its own key, and similar texts do not collide', () => {
  expect(['42', '42.00', '-0', '-17'].map(keyOfText)).toEqual([42, 42, 0, -17]);
  const keys = Array.from({ length: 300_000 }, (_, index) => keyOfText(`user-${index}@example.com`));
  expect(new Set(keys).size).toBe(keys.length);
  expect(keys.every((key) => key % 1 === 0.5)).toBe(true);
});

test.each([
  ['int2', '-3', -3],
  ['int8', '9007199254740993', '9007199254740993'],
  ['float4', '0.1', 0.1],
  ['float8', 'NaN', 'NaN'],
  ['numeric', '-12345.60', '-12345.6'],
  ['bool', 'yes', 'true'],
  ['uuid', UUID, UUID],
  ['jsonb', '{"a": 1}', '{"a": 1}'],
  ['mood', 'glad', 'glad'],
  ['date', '1999-12-31', '1999-12-31'],
  ['timestamp', '2024-01-05 10:00:00.25', '2024-01-05 10:00:00.250000'],
  ['timestamp', 'infinity', 'infinity'],
  ['bytea', '\\x00ff', '\\x00ff'],
  ['int4[]', '{1,NULL}', '{1,NULL}'],
  ['text', `a${'é'.repeat(200)}`, `a${'é'.repeat(127)}…`],
  ['int4[]', `{${Array(500).fill(1)}}`, `{${Array(128).fill(1)}…`],
])('binary %s %# is shown readably', async (type, literal, shown) => {
  const [{ oid, binary }] = await sent(type, [literal]);
  expect(read(showValue, oid, true, binary)).toBe(shown);
});
