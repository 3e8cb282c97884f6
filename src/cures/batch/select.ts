import type { Node, SelectStmt } from 'libpg-query';
import { descendants } from '../../catalog/ddl/nodes.js';
import type { BatchKey } from '../../rules/rule.js';
import { namesOf, targetsOf } from '../../sql/nodes.js';
import { columnName, correlate, equalities, type KeyFilter, keyTable, matchAny, soleUses } from './keys.js';
import { parametersIn, type Source } from './source.js';

export interface Rewrite {
  readonly sql: string;
  /** How to read the result. */
  readonly reading: string;
  /** For a SELECT, the result columns that hold each row's key, and whether they stand before the loop's own. */
  readonly keyOutputs?: { readonly names: readonly string[]; readonly leading: boolean };
}

/** Any other function may be an aggregate, which the text does not show. */
export const ROW_FUNCTIONS = new Set(
  `abs btrim ceil char_length concat concat_ws date_part date_trunc extract floor json_build_array json_build_object
   jsonb_build_array jsonb_build_object left length lower ltrim md5 now replace right round row_to_json rtrim substr
   substring timezone to_char to_json to_jsonb upper`.split(/\s+/),
);

const spansRows = (node: Node) =>
  'JsonArrayAgg' in node ||
  'JsonObjectAgg' in node ||
  ('FuncCall' in node &&
    (node.FuncCall.over !== undefined || !ROW_FUNCTIONS.has(namesOf(node.FuncCall.funcname).at(-1) ?? '')));

/** Whether each result row depends on its own source rows alone, so that the keys cannot affect one another. */
function rowByRow(select: SelectStmt): boolean {
  const distinctOn = select.distinctClause?.some((node) => Object.keys(node).length > 0);
  if (select.larg || select.groupClause || select.havingClause || select.limitOffset || distinctOn) return false;
  return !descendants([select.targetList, select.sortClause]).some(spansRows);
}

/** The equalities of inner joins, where no outer join brings back the rows that fail them. */
function joinEqualities(from: Node | undefined): KeyFilter[] {
  if (!from || !('JoinExpr' in from) || from.JoinExpr.alias) return [];
  const { jointype, larg, rarg, quals } = from.JoinExpr;
  if (jointype === 'JOIN_LEFT') return joinEqualities(larg);
  return jointype === 'JOIN_INNER' ? [...joinEqualities(larg), ...joinEqualities(rarg), ...equalities(quals)] : [];
}

/** A LIMIT can go if one row is all there is, and if that leaves no gap in the placeholders' numbers. */
function limitIsIdle(source: Source, { fromClause = [], limitCount }: SelectStmt, unique: boolean): boolean {
  if (!unique || !limitCount || fromClause.length !== 1 || !fromClause.every((from) => 'RangeVar' in from))
    return false;
  if ('A_Const' in limitCount) return (limitCount.A_Const.ival?.ival ?? 0) > 0;
  const [own] = parametersIn(limitCount);
  return (
    own !== undefined &&
    parametersIn(source.tree).every((other) => other === own || (other.number ?? 0) < (own.number ?? 0))
  );
}

/** The output column that tells which key a row belongs to. It is added if it is missing. */
function outputFor(source: Source, { targetList = [], fromClause = [] }: SelectStmt, use: KeyFilter): string {
  const [name, qualifier] = [columnName(use), namesOf(use.column.ColumnRef.fields).at(-2)];
  const targets = targetsOf(targetList);
  const oneTable = fromClause.length === 1 && fromClause.every((from) => 'RangeVar' in from);
  const outputs = targets.map(({ name: alias, val }) => {
    const [last, table] = namesOf(val && 'ColumnRef' in val ? val.ColumnRef.fields : []).reverse();
    const isKey = (last === '*' || last === name) && (oneTable || (table !== undefined && table === qualifier));
    return { isKey, label: alias ?? (last === '*' && isKey ? name : last) };
  });
  // A label that another column has too, or that a star may hide, would not tell the reader which is meant.
  const own = outputs.find(
    (output) => output.isKey && outputs.every((it) => it.isKey || (it.label !== output.label && it.label !== '*')),
  );
  if (own?.label) return own.label;
  const end = source.next(['from']) - 1;
  // A second output column of one name would make ORDER BY ambiguous, and the result hard to read.
  const clash = source.tokens
    .slice(0, end + 1)
    .some(({ text }) => text === '*' || text.replaceAll('"', '').toLowerCase() === name.toLowerCase());
  const alias = clash ? source.freshName(`batch_${use.parameter}`) : undefined;
  source.append(
    end,
    `${targets.length > 0 ? ',' : ''} ${source.text(source.span(use.column))}${alias ? ` AS ${alias}` : ''}`,
  );
  return alias ?? name;
}

export function widen(
  source: Source,
  select: SelectStmt,
  keys: readonly BatchKey[],
  unique: boolean,
): Rewrite | undefined {
  if (!rowByRow(select) || source.word(0) === '(' || (select.limitCount && !limitIsIdle(source, select, unique)))
    return undefined;
  const inJoins = (select.fromClause ?? [])
    .flatMap(joinEqualities)
    .filter(({ column }) => column.ColumnRef.fields?.length !== 1);
  const uses =
    soleUses(source, keys, equalities(select.whereClause)) ??
    (keys.length === 1 ? soleUses(source, keys, inJoins) : undefined);
  if (!uses || !matchAny(source, keys, uses)) return undefined;
  const outputs = uses.map((use) => outputFor(source, select, use));
  if (select.limitCount) {
    const start = source.next(['limit', 'fetch']);
    source.remove([start, source.next(['for'], start) - 1]);
  }
  const limit = parametersIn(select.limitCount).map(({ number }) => ` The row limit, $${number}, is no longer needed.`);
  return {
    sql: source.toString(),
    reading: `Match rows to parents by ${outputs.join(' and ')}.${limit.join('')}`,
    keyOutputs: { names: outputs, leading: false },
  };
}

/** Runs the statement as it is, once for each key, inside Postgres. That is equal whatever the statement does. */
function lateral(source: Source, select: SelectStmt, keys: readonly BatchKey[]): Rewrite | undefined {
  const table = keyTable(source, keys);
  if (!table) return undefined;
  correlate(source, table);
  const output = [...table.references.values(), 'found.*'].join(', ');
  const filters = select.fromClause && (select.groupClause || !descendants(select.targetList).some(spansRows));
  return {
    sql: `SELECT ${output}\nFROM ${table.sql}\nCROSS JOIN LATERAL (${source}) AS found`,
    reading: `Each row starts with its key, ${table.columns.join(' and ')}.${filters ? ' A key that finds nothing has no row.' : ''}`,
    keyOutputs: { names: table.columns, leading: true },
  };
}

export function batchSelect(
  source: Source,
  select: SelectStmt,
  keys: readonly BatchKey[],
  unique: boolean,
): Rewrite | undefined {
  return select.intoClause ? undefined : (widen(source, select, keys, unique) ?? lateral(source, select, keys));
}
