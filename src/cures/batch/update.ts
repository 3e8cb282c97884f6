// One UPDATE changes a row once, where a loop that meets a key again changes it again. Each rewrite here allows for that.
import type { Node, ResTarget, UpdateStmt } from 'libpg-query';
import { descendants } from '../../catalog/ddl/nodes.js';
import type { BatchKey } from '../../rules/rule.js';
import { namesOf, targetsOf } from '../../sql/nodes.js';
import { equalities, type KeyFilter, keyTable, matchAny, parameterOf, soleUses, usesKeys } from './keys.js';
import type { Rewrite } from './select.js';
import { parametersIn, type Source } from './source.js';
import { joinKeys, mayReadItself, reading } from './write.js';

/** The written table's column types, by name. */
export type ColumnTypes = Readonly<Record<string, string>>;

/** Sums of these are the same in any order and grouping, which those of floats and of rounded decimals are not. */
const WHOLE = ['smallint', 'integer', 'bigint'];

const columnsRead = (tree: unknown) =>
  descendants(tree).flatMap((node) => ('ColumnRef' in node ? (namesOf(node.ColumnRef.fields).at(-1) ?? '') : []));

/** What is added or taken in `n = n + $1`. */
function stepOf({ name = '', val }: ResTarget, types: ColumnTypes): Node | undefined {
  if (!val || !('A_Expr' in val) || !WHOLE.includes(types[name] ?? '')) return undefined;
  const { kind, lexpr, rexpr, name: operator } = val.A_Expr;
  const own = lexpr && 'ColumnRef' in lexpr && columnsRead(lexpr)[0] === name;
  const adds = kind === 'AEXPR_OP' && ['+', '-'].includes(namesOf(operator).join());
  const cast = rexpr && 'TypeCast' in rexpr ? namesOf(rexpr.TypeCast.typeName?.names).at(-1) : 'int4';
  return own && adds && parameterOf(rexpr) && /^int[248]$/.test(cast ?? '') ? rexpr : undefined;
}

/** Each key takes the values of its last execution. */
function lastWins(source: Source, keys: readonly BatchKey[], filters: readonly KeyFilter[]): Rewrite | undefined {
  const table = keyTable(source, keys, { numbered: true });
  if (!table) return undefined;
  const key = filters.map(({ parameter }) => table.references.get(parameter)).join(', ');
  const last = `SELECT DISTINCT ON (${key}) * FROM ${table.sql} ORDER BY ${key}, ${table.columns.at(-1)} DESC`;
  return joinKeys(source, { ...table, sql: `(${last}) AS ${table.alias}` }, ' FROM');
}

/** Each key takes the sum of its executions' steps. */
function summed(
  source: Source,
  keys: readonly BatchKey[],
  filters: readonly KeyFilter[],
  steps: readonly Node[],
): Rewrite | undefined {
  const isStep = ({ parameter }: BatchKey) => steps.some((step) => parameterOf(step) === parameter);
  const isFilter = ({ parameter }: BatchKey) => filters.some((filter) => filter.parameter === parameter);
  if (keys.some((key) => isStep(key) === isFilter(key))) return undefined;
  const typed = keys.map((key) => (isStep(key) ? { ...key, type: 'bigint' } : key));
  const table = keyTable(source, typed);
  if (!table) return undefined;
  const times = source.freshName('batch_times');
  const outputs = keys.map((key, at) => {
    const column = table.columns[at];
    // One NULL step makes the value NULL, and sum() would pass over it.
    return isStep(key) ? `CASE count(${column}) WHEN count(*) THEN sum(${column}) END AS ${column}` : column;
  });
  const fixed = steps.filter((step) => !usesKeys(step, keys));
  for (const step of fixed) source.append(source.span(step)[1], ` * ${table.alias}.${times}`);
  if (fixed.length > 0) outputs.push(`count(*) AS ${times}`);
  const groups = table.columns.filter((_, at) => keys[at] && isFilter(keys[at]));
  const sums = `SELECT ${outputs.join(', ')} FROM ${table.sql} GROUP BY ${groups.join(', ')}`;
  return joinKeys(source, { ...table, sql: `(${sums}) AS ${table.alias}` }, ' FROM');
}

export function batchUpdate(
  source: Source,
  statement: UpdateStmt,
  keys: readonly BatchKey[],
  types: ColumnTypes,
): Rewrite | undefined {
  const { relation, whereClause, targetList, fromClause, withClause } = statement;
  if (mayReadItself(source, relation) || withClause || fromClause) return undefined;
  const targets = targetsOf(targetList);
  const filters = equalities(whereClause).filter(({ value }) => usesKeys(value, keys));
  const inWhere = parametersIn(whereClause).filter((ParamRef) => usesKeys({ ParamRef }, keys));
  // Else one row might be met by executions with different keys.
  if (filters.length === 0 || filters.length < inWhere.length) return undefined;

  const isWritten = (column: string) => targets.some(({ name }) => name === column);
  // A whole-row reference, such as `t.*` or `t`, reads every column.
  const changes = (column: string) =>
    isWritten(column) || column === '*' || column === (relation?.alias?.aliasname ?? relation?.relname);
  const building = targets.filter(({ val }) => columnsRead(val).some(changes));
  if (building.length === 0 && !usesKeys(targetList, keys)) {
    const uses = soleUses(source, keys, filters);
    return uses && matchAny(source, keys, uses) ? { sql: source.toString(), reading } : undefined;
  }
  // An execution would then decide which rows the later ones find. With a subscript, each may write another element.
  if (columnsRead(whereClause).some(changes) || targets.some(({ indirection }) => indirection)) return undefined;
  if (building.length === 0) return lastWins(source, keys, filters);
  const steps = building.flatMap((target) => stepOf(target, types) ?? []);
  const others = targets.filter((target) => !building.includes(target)).map(({ val }) => val);
  return steps.length === building.length && !usesKeys(others, keys) ? summed(source, keys, filters, steps) : undefined;
}
