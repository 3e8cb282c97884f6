import type { DeleteStmt, InsertStmt, RangeVar } from 'libpg-query';
import { descendants } from '../../catalog/ddl/nodes.js';
import type { BatchKey } from '../../rules/rule.js';
import { namesOf, targetsOf } from '../../sql/nodes.js';
import { quote } from '../../sql/quote.js';
import {
  arrayLike,
  arrayOf,
  correlate,
  equalities,
  type KeyTable,
  keyTable,
  matchAny,
  parameterOf,
  soleUses,
  usesKeys,
} from './keys.js';
import { type Rewrite, ROW_FUNCTIONS } from './select.js';
import type { Source } from './source.js';

export const reading = 'It equals the loop if the other placeholders had one value throughout.';

/** These read no table. */
const GENERATORS = ['clock_timestamp', 'gen_random_uuid', 'nextval', 'statement_timestamp', 'uuid_generate_v4'];

/** A statement that reads the table it writes, or calls a function that may, would have seen the loop's earlier writes. */
export const mayReadItself = (source: Source, table: RangeVar | undefined) =>
  descendants(source.tree).some((node) => {
    if ('RangeVar' in node) return node.RangeVar.relname === table?.relname;
    const name = 'FuncCall' in node ? (namesOf(node.FuncCall.funcname).at(-1) ?? '') : undefined;
    return name !== undefined && !ROW_FUNCTIONS.has(name) && !GENERATORS.includes(name);
  });

/** Adds the key table to an UPDATE's FROM or a DELETE's USING. `lead` is that keyword, or a comma. */
export function joinKeys(source: Source, table: KeyTable | undefined, lead: string): Rewrite | undefined {
  const [where, returning] = [source.next(['where']), source.next(['returning'])];
  // RETURNING * would take in the key table's columns.
  const star = source.tokens.some(({ text }, at) => at > returning && text === '*' && source.word(at - 1) !== '.');
  if (!table || star || where === source.tokens.length) return undefined;
  correlate(source, table);
  source.append(where - 1, `${lead} ${table.sql}`);
  return { sql: source.toString(), reading };
}

export function batchDelete(source: Source, statement: DeleteStmt, keys: readonly BatchKey[]): Rewrite | undefined {
  if (mayReadItself(source, statement.relation)) return undefined;
  const uses = soleUses(source, keys, equalities(statement.whereClause));
  if (uses) return matchAny(source, keys, uses) ? { sql: source.toString(), reading } : undefined;
  if (statement.withClause || usesKeys(statement.usingClause, keys)) return undefined;
  return joinKeys(source, keyTable(source, keys), statement.usingClause ? ',' : ' USING');
}

export function batchInsert(source: Source, statement: InsertStmt, keys: readonly BatchKey[]): Rewrite | undefined {
  const { relation = {}, selectStmt, onConflictClause, withClause, returningClause } = statement;
  const [row, second] = (selectStmt && 'SelectStmt' in selectStmt && selectStmt.SelectStmt.valuesLists) || [];
  const values = row && 'List' in row ? (row.List.items ?? []) : [];
  const columns = targetsOf(statement.cols);
  if (second || withClause || onConflictClause?.action === 'ONCONFLICT_UPDATE' || mayReadItself(source, relation))
    return undefined;
  if (values.length === 0 || columns.length !== values.length || usesKeys([onConflictClause, returningClause], keys))
    return undefined;
  const keyword = source.next(['values'], source.next(['(']));
  const close = source.next([')'], keyword + 2);
  if (source.word(close + 1).startsWith('/*')) return undefined;

  const array = (key: BatchKey) => {
    const column = columns[values.findIndex((value) => parameterOf(value) === key.parameter)]?.name;
    const cast = values.some((value) => 'TypeCast' in value && parameterOf(value) === key.parameter);
    return arrayOf(source, key) ?? (cast ? undefined : column && arrayLike(key.parameter, relation, column));
  };
  const table = keyTable(source, keys, { array });
  if (!table) return undefined;
  // A SELECT cannot say DEFAULT, and leaving the column out means the same.
  const kept = values.flatMap((value, at) => ('SetToDefault' in value ? [] : [{ value, column: columns[at] }]));
  if (kept.length < values.length) {
    const open = source.next(['(']);
    source.replace(
      [open + 1, source.next([')'], open + 1) - 1],
      kept.map(({ column }) => quote(column?.name ?? '')).join(', '),
    );
    for (const [at, value] of values.entries()) {
      if (!('SetToDefault' in value)) continue;
      const token = source.at(value.SetToDefault.location);
      const leads = values.slice(0, at).every((before) => 'SetToDefault' in before);
      source.replace(leads ? [token, token + 1] : [token - 1, token], '');
    }
  }
  correlate(source, table);
  source.replace([keyword, keyword + 1], 'SELECT ');
  source.replace([close, close], ` FROM ${table.sql}`);
  return { sql: source.toString(), reading };
}
