import assert from 'node:assert';
import { scan } from '../../dist/sql/scanner.js';
import { argumentOfText } from '../../dist/wire/key.js';
import { mutate } from './random.js';

const STATEMENTS = [
  `SELECT b.id, "Ti""tle" FROM books b WHERE author_id IN (1, -2, $1::int, 'x') ORDER BY 2, 1 LIMIT 10`,
  `/*route='%2Fa',traceparent='00-1-2-01'*/ UPDATE t SET a = E'it\\'s\\x41\\u00e9', b = 1.5e-3 /* a /* b */ */ -- c\n;;`,
  `INSERT INTO t (a, b) VALUES (1, 'a''b'), (0x1F, U&'d\\0061'), ($2, (1 + 2)) RETURNING id; SELECT 1`,
  `CREATE FUNCTION f() RETURNS varchar(80) BEGIN ATOMIC SELECT CASE WHEN true THEN $a$;$$;$a$ END; END; DO $$ $$`,
  `SELECT ARRAY['2024-01-05'::timestamp(3) with time zone, 'é'\n'è'], count(1) FROM t WHERE id = ANY('{1,"a"}')`,
].map((sql) => Buffer.from(sql));
const TOKENS = `' " $ $$ $a$ $0 $99999999999 E' /* */ -- \n \\ ; ( ) [ ] , - . 1e :: 😀 \0`
  .split(' ')
  .concat(' IN (', ' VALUES (', ' BY ', ' BEGIN ATOMIC ', ' END ')
  .map((token) => Buffer.from(token));

/** One damaged text. The scanner accepts any, and each literal that it lifts out gets a key. */
export function fuzzScanner(random, tally) {
  const sql = mutate(random, random.pick(STATEMENTS), TOKENS).toString();
  for (const { template, slots } of scan(sql, random.below(4) > 0)) {
    assert.ok(template.length > 0, 'empty statements are left out');
    for (const origin of slots.flat()) if (typeof origin === 'string') argumentOfText(origin);
    tally.statements++;
  }
}
