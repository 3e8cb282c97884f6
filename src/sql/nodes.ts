import type { Node } from 'libpg-query';

/** The names in a dotted name or a list of names; `*` for a star. */
export function namesOf(nodes: readonly Node[] | undefined): string[] {
  return (nodes ?? []).map((node) => ('String' in node ? (node.String.sval ?? '') : '*'));
}

export function withoutCasts(node: Node | undefined): Node | undefined {
  let inner = node;
  while (inner && ('TypeCast' in inner || 'CollateClause' in inner)) {
    inner = 'TypeCast' in inner ? inner.TypeCast.arg : inner.CollateClause.arg;
  }
  return inner;
}

/** The slot of a placeholder, or of an array that was folded into one. */
export function slotOf(node: Node | undefined): number | undefined {
  const inner = withoutCasts(node);
  if (inner && 'A_ArrayExpr' in inner && inner.A_ArrayExpr.elements?.length === 1) {
    return slotOf(inner.A_ArrayExpr.elements[0]);
  }
  return inner && 'ParamRef' in inner ? (inner.ParamRef.number ?? 1) - 1 : undefined;
}

/** The members of a list or row; anything else is a row of one. */
export function membersOf(node: Node | undefined): readonly Node[] {
  if (!node) return [];
  if ('List' in node) return node.List.items ?? [];
  return 'RowExpr' in node ? (node.RowExpr.args ?? []) : [node];
}

/** A SELECT's or RETURNING's targets, an INSERT's columns or an UPDATE's assignments. */
export function targetsOf(nodes: readonly Node[] | undefined) {
  return (nodes ?? []).flatMap((node) => ('ResTarget' in node ? [node.ResTarget] : []));
}

export const columnOf = (node: Node | undefined) => {
  const inner = withoutCasts(node);
  return inner && 'ColumnRef' in inner ? namesOf(inner.ColumnRef.fields).at(-1) : undefined;
};

/** Whether it counts every row, which `count(note)` and `count(DISTINCT id)` may not. */
export function isRowCount(node: Node | undefined): boolean {
  const inner = withoutCasts(node);
  if (!inner || !('FuncCall' in inner)) return false;
  const { funcname, agg_star, agg_distinct, agg_filter, over, args: [argument] = [] } = inner.FuncCall;
  const countsAll = agg_star || (argument && 'A_Const' in argument) || ['*', 'id'].includes(columnOf(argument) ?? '');
  return namesOf(funcname).at(-1) === 'count' && !!countsAll && !agg_distinct && !agg_filter && !over;
}
