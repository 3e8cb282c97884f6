import type { Node } from 'libpg-query';
import { bare, comparedBy, equatedBy } from './comparisons.js';
import { namesOf, slotOf, withoutCasts } from './nodes.js';
import type { ColumnRef, Filter } from './query.js';

const TEXT_TYPES = ['text', 'varchar'];

/** Any cast but one to text makes an expression of a column, as in `created::date`. So does a collation. */
function withoutTextCasts(node: Node | undefined): Node | undefined {
  const isText = node && 'TypeCast' in node && TEXT_TYPES.includes(namesOf(node.TypeCast.typeName?.names).at(-1) ?? '');
  return isText ? withoutTextCasts(node.TypeCast.arg) : node;
}

const isColumn = (node: Node | undefined) => 'ColumnRef' in (withoutTextCasts(node) ?? {});
const isValue = (node: Node | undefined) => slotOf(bare(node)) !== undefined;

/** The filters of a condition with no AND or OR in it. There are none unless it is a plain lookup or a join throughout. */
export function plainFilters(node: Node, resolve: (node: Node | undefined) => ColumnRef | undefined): Filter[] {
  if (!('A_Expr' in node)) return [];
  const filter = (side: Node | undefined, test: Filter['test'], through?: string): Filter[] => {
    const column = isColumn(side) ? resolve(side) : undefined;
    return column ? [{ column, test, through }] : [];
  };
  const equals = (side: Node | undefined) => {
    const inner = withoutCasts(side);
    if (!inner || !('FuncCall' in inner)) return filter(side, 'equals');
    const name = namesOf(inner.FuncCall.funcname).at(-1);
    return name === 'lower' || name === 'upper' ? filter(inner.FuncCall.args?.[0], 'equals', name) : [];
  };
  const { kind } = node.A_Expr;
  // No B-tree serves IS NOT DISTINCT FROM, nor `$1 = ANY(column)`.
  if (kind === 'AEXPR_NOT_DISTINCT') return [];
  const equated = equatedBy(node.A_Expr).map(([left, right]) => {
    if (isValue(right)) return equals(left);
    if (kind !== 'AEXPR_OP') return [];
    if (isValue(left)) return equals(right);
    return isColumn(left) && isColumn(right) ? [...filter(left, 'join'), ...filter(right, 'join')] : [];
  });
  if (equated.length > 0) return equated.every(({ length }) => length > 0) ? equated.flat() : [];
  return comparedBy(node.A_Expr).flatMap(([side, value, how]) =>
    how !== 'match' && isValue(value) ? filter(side, 'range') : [],
  );
}
