import type { DeleteStmt, InsertStmt, RangeVar, UpdateStmt } from 'libpg-query';
import { descendants } from '../../catalog/ddl/nodes.js';
import type { BatchKey } from '../../rules/rule.js';
import { targetsOf } from '../../sql/nodes.js';
import { quote } from '../../sql/quote.js';
import {
  arrayLike,
  arrayOf,
  columnName,
  correlate,
  equalities,
  keyTable,
  matchAny,
  parameterOf,
  soleUses,
} from './keys.js';
import type { Rewrite } from './select.js';
import { parametersIn, type Source } from './source.js';

const reading = 'It equals the loop if the other placeholders had one value throughout.';

/** A statement that reads the table it writes would have seen the loop's earlier writes. */
const readsItself = (source: Source, table: RangeVar | undefined) =>
  [...descendants(source.tree)].some((node) => 'RangeVar' in node && node.RangeVar.relname === table?.relname);

/** Adds the key table to an UPDATE's FROM or a DELETE's USING. */
function joinKeys(source: Source, keys: readonly BatchKey[], keyword: string, joined: boolean): Rewrite | undefined {
  const table = keyTable(source, keys);
  const [where, returning] = [source.next(['where']), source.next(['returning'])];
  // RETURNING * would take in the key table's columns.
  const star = source.tokens.some(({ text }, at) => at > returning && text === '*' && source.word(at - 1) !== '.');
  if (!table || star || where === source.tokens.length) return undefined;
  correlate(source, table);
  source.append(where - 1, `${joined ? ',' : ` ${keyword}`} ${table.sql}`);
  return { sql: source.toString(), reading };
}

export function batchDelete(source: Source, statement: DeleteStmt, keys: readonly BatchKey[]): Rewrite | undefined {
  if (readsItself(source, statement.relation)) return undefined;
  const uses = soleUses(source, keys, equalities(statement.whereClause));
  if (uses) return matchAny(source, keys, uses) ? { sql: source.toString(), reading } : undefined;
  if (statement.withClause || usesKeys(statement.usingClause, keys)) return undefined;
  return joinKeys(source, keys, 'USING', statement.usingClause !== undefined);
}

const usesKeys = (tree: unknown, keys: readonly BatchKey[]) =>
  parametersIn(tree).some(({ number }) => keys.some(({ parameter }) => parameter === number));

export function batchUpdate(source: Source, statement: UpdateStmt, keys: readonly BatchKey[]): Rewrite | undefined {
  const { relation, whereClause, targetList, fromClause, withClause } = statement;
  if (readsItself(source, relation) || withClause || fromClause) return undefined;
  const targets = targetsOf(targetList);
  const filters = equalities(whereClause).filter(({ value }) => usesKeys(value, keys));
  const inWhere = parametersIn(whereClause).filter((ParamRef) => usesKeys({ ParamRef }, keys));
  // Else one row might be met by two executions, and one statement updates it only once.
  if (filters.length === 0 || filters.length < inWhere.length) return undefined;
  const movesRows = filters.every((filter) => targets.some(({ name }) => name === columnName(filter)));
  const setsConstant = !usesKeys(targetList, keys) && ![...descendants(targetList)].some((node) => 'ColumnRef' in node);
  if (movesRows && !setsConstant) return undefined;
  const uses = soleUses(source, keys, filters);
  if (uses) return matchAny(source, keys, uses) ? { sql: source.toString(), reading } : undefined;
  return joinKeys(source, keys, 'FROM', false);
}

export function batchInsert(source: Source, statement: InsertStmt, keys: readonly BatchKey[]): Rewrite | undefined {
  const { relation = {}, selectStmt, onConflictClause, withClause, returningClause } = statement;
  const [row, second] = (selectStmt && 'SelectStmt' in selectStmt && selectStmt.SelectStmt.valuesLists) || [];
  const values = row && 'List' in row ? (row.List.items ?? []) : [];
  const columns = targetsOf(statement.cols);
  if (second || withClause || onConflictClause?.action === 'ONCONFLICT_UPDATE' || readsItself(source, relation))
    return undefined;
  if (values.length === 0 || columns.length !== values.length || usesKeys([onConflictClause, returningClause], keys))
    return undefined;
  const keyword = source.next(['values'], source.next(['(']));
  const close = source.next([')'], keyword + 2);
  if (source.word(close + 1).startsWith('/*')) return undefined;

  const table = keyTable(source, keys, (key) => {
    const column = columns[values.findIndex((value) => parameterOf(value) === key.parameter)]?.name;
    return arrayOf(source, key) ?? (column && arrayLike(key.parameter, relation, column));
  });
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
