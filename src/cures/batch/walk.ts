import type { SelectStmt } from 'libpg-query';
import type { BatchKey } from '../../rules/rule.js';
import { quote } from '../../sql/quote.js';
import { arrayOf, columnName, equalities } from './keys.js';
import { type Rewrite, widen } from './select.js';
import { parametersIn, Source } from './source.js';

/**
 * A walk learns each key from the row before, so its keys cannot be bound ahead. This finds them with a recursive query,
 * in which `next` is the column that gives the next key, and every other condition holds at each step.
 */
export function batchWalk(
  source: Source,
  select: SelectStmt,
  key: BatchKey,
  next: string,
  unique: boolean,
): Rewrite | undefined {
  const { fromClause: [from, joined] = [], whereClause, withClause } = select;
  const use = equalities(whereClause).find(({ parameter }) => parameter === key.parameter);
  const start = arrayOf(source, key);
  if (!from || !('RangeVar' in from) || joined || withClause || !whereClause || !use || !start) return undefined;
  const [walk, column] = [source.freshName('walk'), source.freshName('walk_key')];
  const where = source.next(['where']);
  const last = source.next(['order', 'limit', 'offset', 'fetch', 'for'], where) - 1;
  const table = source.text([source.next(['from']) + 1, where - 1]);
  const step = new Source(`SELECT ${quote(next)} FROM ${table}, ${walk} ${source.text([where, last])}`);
  const type = /^\$\d+(::.+)\[\]$/.exec(start)?.[1];
  // Both halves of a recursive query must have one type.
  if (type) step.append(1, type);
  for (const { number, location } of parametersIn(step.tree))
    if (number === key.parameter) step.replace([step.at(location), step.at(location)], `${walk}.${column}`);

  const flat = widen(source, select, [key], unique);
  if (!flat) return undefined;
  const rows = new Source(flat.sql);
  const token = rows.tokens.findIndex(({ text }) => text === `$${key.parameter}`);
  rows.replace([token, token], `ARRAY(SELECT ${column} FROM ${walk})`);
  return {
    ...flat,
    sql: `WITH RECURSIVE ${walk}(${column}) AS (\n  SELECT unnest(${start})\n  UNION\n  ${step}\n)\n${rows}`,
    reading: `It follows ${next} to ${columnName(use)} until the walk ends, and stops at a cycle. ${flat.reading}`,
  };
}
