import type { ColumnRef, Node, RangeVar } from 'libpg-query';
import { descendants } from '../../catalog/ddl/nodes.js';
import type { BatchKey } from '../../rules/rule.js';
import { namesOf } from '../../sql/nodes.js';
import { quote } from '../../sql/quote.js';
import { parametersIn, type Source } from './source.js';

/** `column = $n`, either way round, perhaps with a cast on the placeholder. */
export interface KeyFilter {
  readonly node: Node;
  readonly column: { ColumnRef: ColumnRef };
  readonly value: Node;
  readonly parameter: number;
}

export const columnName = ({ column }: KeyFilter) => namesOf(column.ColumnRef.fields).at(-1) ?? '';

/** The number of a placeholder that has at most one cast. */
export function parameterOf(node: Node | undefined): number | undefined {
  const inner = node && 'TypeCast' in node ? node.TypeCast.arg : node;
  return inner && 'ParamRef' in inner ? inner.ParamRef.number : undefined;
}

/** The equalities that every row must satisfy to pass a condition. */
export function equalities(node: Node | undefined): KeyFilter[] {
  if (node && 'BoolExpr' in node && node.BoolExpr.boolop === 'AND_EXPR')
    return (node.BoolExpr.args ?? []).flatMap(equalities);
  if (!node || !('A_Expr' in node)) return [];
  const { kind, name, lexpr, rexpr } = node.A_Expr;
  if (kind !== 'AEXPR_OP' || namesOf(name).join() !== '=') return [];
  const [column, value] = lexpr && 'ColumnRef' in lexpr ? [lexpr, rexpr] : [rexpr, lexpr];
  const parameter = parameterOf(value);
  return column && 'ColumnRef' in column && value && parameter ? [{ node, column, value, parameter }] : [];
}

/** Each key's equality, if that is the only use that the statement makes of the keys. */
export function soleUses(
  source: Source,
  keys: readonly BatchKey[],
  candidates: readonly KeyFilter[],
): KeyFilter[] | undefined {
  const uses = parametersIn(source.tree).filter(({ number }) => keys.some(({ parameter }) => parameter === number));
  const found = candidates.filter((equality) => keys.some(({ parameter }) => parameter === equality.parameter));
  return found.length === keys.length && uses.length === keys.length ? found : undefined;
}

export const usesKeys = (tree: unknown, keys: readonly BatchKey[]) =>
  parametersIn(tree).some(({ number }) => keys.some(({ parameter }) => parameter === number));

/** The type in `$1::type` or `CAST($1 AS type)`, as it is written. */
function castType(source: Source, value: Node): string | undefined {
  if (!('TypeCast' in value)) return undefined;
  const [first, last] = source.span(value);
  const type = source.at(value.TypeCast.typeName?.location);
  return source.text([type, source.word(first) === 'cast' && source.word(type - 1) === 'as' ? last - 1 : last]);
}

/** The table and column that a placeholder is compared with or stored in, if the text leaves no doubt. */
export function columnOf({ tree }: Source, parameter: number): [RangeVar, string] | undefined {
  const nodes = descendants(tree);
  const write = 'UpdateStmt' in tree ? tree.UpdateStmt : 'DeleteStmt' in tree ? tree.DeleteStmt : undefined;
  for (const target of 'UpdateStmt' in tree ? (tree.UpdateStmt.targetList ?? []) : []) {
    const { name, val, indirection } = 'ResTarget' in target ? target.ResTarget : {};
    if (write?.relation && name && !indirection && parameterOf(val) === parameter) return [write.relation, name];
  }
  if (nodes.some((node) => 'CommonTableExpr' in node)) return undefined;
  const compared = nodes.flatMap(equalities).find((equality) => equality.parameter === parameter);
  const [column, qualifier] = namesOf(compared?.column.ColumnRef.fields).reverse();
  const tables = [
    ...nodes.flatMap((node) => ('RangeVar' in node ? [node.RangeVar] : [])),
    ...(write?.relation ? [write.relation] : []),
  ];
  if (!qualifier && nodes.some((node) => 'RangeSubselect' in node || 'RangeFunction' in node)) return undefined;
  const [table, other] = tables.filter(
    ({ alias, relname }) => !qualifier || (alias?.aliasname ?? relname) === qualifier,
  );
  return column && table && !other && !table.alias?.colnames ? [table, column] : undefined;
}

/** Gives `$n` the type of an array of a column's values, without naming the type. */
export function arrayLike(parameter: number, { schemaname, relname = '' }: RangeVar, column: string): string {
  const table = (schemaname ? `${quote(schemaname)}.` : '') + quote(relname);
  return `COALESCE($${parameter}, ARRAY(SELECT ${quote(column)} FROM ${table} LIMIT 0))`;
}

/** A key's placeholder as a typed array, which `unnest` needs. */
export function arrayOf(source: Source, { parameter, type }: BatchKey): string | undefined {
  const cast = descendants(source.tree).find((node) => 'TypeCast' in node && parameterOf(node) === parameter);
  const known = (cast && castType(source, cast)) || type;
  // `unnest` would flatten an array of arrays.
  if (known) return known.endsWith(']') ? undefined : `$${parameter}::${known}[]`;
  const column = columnOf(source, parameter);
  return column && arrayLike(parameter, ...column);
}

export interface KeyTable {
  /** A FROM item with a row for each execution of the loop. */
  readonly sql: string;
  readonly alias: string;
  readonly columns: readonly string[];
  /** What stands for each key in the statement. */
  readonly references: ReadonlyMap<number, string>;
}

/** With `numbered`, a last column gives each execution's place in the loop. */
export function keyTable(
  source: Source,
  keys: readonly BatchKey[],
  { array = (key: BatchKey) => arrayOf(source, key), numbered = false } = {},
): KeyTable | undefined {
  const arrays = keys.map(array);
  if (arrays.includes(undefined)) return undefined;
  const alias = source.freshName('batch');
  const columns = keys.map(({ parameter }) => source.freshName(keys.length === 1 ? 'batch_key' : `batch_${parameter}`));
  if (numbered) columns.push(source.freshName('batch_place'));
  return {
    sql: `unnest(${arrays.join(', ')})${numbered ? ' WITH ORDINALITY' : ''} AS ${alias}(${columns.join(', ')})`,
    alias,
    columns,
    references: new Map(keys.map(({ parameter }, at) => [parameter, `${alias}.${columns[at]}`])),
  };
}

/** Makes the statement read its keys from the key table. */
export function correlate(source: Source, { references }: KeyTable): void {
  for (const { number = 0, location } of parametersIn(source.tree)) {
    const [token, reference] = [source.at(location), references.get(number)];
    if (reference) source.replace([token, token], reference);
  }
}

/** Makes the keys' equalities hold for any of the loop's values. False if a type is missing for that. */
export function matchAny(source: Source, keys: readonly BatchKey[], uses: readonly KeyFilter[]): boolean {
  const [first, ...others] = uses;
  if (!first) return false;
  const column = (use: KeyFilter) => source.text(source.span(use.column));
  if (others.length === 0) {
    const type = castType(source, first.value);
    if (type?.endsWith(']')) return false;
    source.replace(source.span(first.node), `${column(first)} = ANY($${first.parameter}${type ? `::${type}[]` : ''})`);
    return true;
  }
  const arrays = uses.map(({ parameter }) =>
    arrayOf(source, { parameter, type: keys.find((key) => key.parameter === parameter)?.type }),
  );
  if (arrays.includes(undefined)) return false;
  source.replace(
    source.span(first.node),
    `(${uses.map(column).join(', ')}) IN (SELECT * FROM unnest(${arrays.join(', ')}))`,
  );
  for (const { node } of others) {
    let [start, end] = source.span(node);
    while (source.word(start - 1) === '(' && source.word(end + 1) === ')') [start, end] = [start - 1, end + 1];
    if (source.word(start - 1) === 'and') source.remove([start - 1, end]);
    else source.replace([start, end], 'TRUE');
  }
  return true;
}
