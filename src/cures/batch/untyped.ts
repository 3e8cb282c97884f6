import type { Node } from 'libpg-query';
import { descendants } from '../../catalog/ddl/nodes.js';

const numberOf = (node: Node | undefined) => (node && 'ParamRef' in node ? node.ParamRef.number : undefined);
const isColumn = (node: Node | undefined) => node !== undefined && 'ColumnRef' in node;

/** The operands that take their type from a cast, a column or the grammar. */
function typedBy(node: Node): (Node | undefined)[] {
  if ('TypeCast' in node) return [node.TypeCast.arg];
  if ('SelectStmt' in node) return [node.SelectStmt.limitCount, node.SelectStmt.limitOffset];
  if ('UpdateStmt' in node)
    return (node.UpdateStmt.targetList ?? []).map((target) =>
      'ResTarget' in target ? target.ResTarget.val : undefined,
    );
  if ('InsertStmt' in node) {
    const { selectStmt } = node.InsertStmt;
    const rows = selectStmt && 'SelectStmt' in selectStmt ? (selectStmt.SelectStmt.valuesLists ?? []) : [];
    return rows.flatMap((row) => ('List' in row ? (row.List.items ?? []) : []));
  }
  if (!('A_Expr' in node)) return [];
  const { kind, name, lexpr, rexpr } = node.A_Expr;
  const operator = name?.[0] && 'String' in name[0] ? name[0].String.sval : '';
  // An ordering or a sum may have a fraction on one side and a whole column on the other.
  if (!['=', '<>', '~~', '~~*'].includes(operator ?? '')) return [];
  if (kind === 'AEXPR_OP_ANY' || kind === 'AEXPR_OP_ALL' || isColumn(lexpr))
    return rexpr && 'List' in rexpr ? (rexpr.List.items ?? []) : [rexpr];
  return isColumn(rexpr) ? [lexpr] : [];
}

/**
 * A shape has a placeholder where the app wrote a literal. These are the ones for which Postgres may then choose another
 * type: the `1` of `THEN 1` becomes text, and the `0.5` of `n * 0.5` an integer.
 */
export function looselyTyped(tree: Node): number[] {
  const nodes = descendants(tree);
  const typed = new Set(nodes.flatMap(typedBy).map(numberOf));
  const loose = nodes.flatMap((node) => numberOf(node) ?? []).filter((number) => !typed.has(number));
  return [...new Set(loose)].sort((a, b) => a - b);
}
