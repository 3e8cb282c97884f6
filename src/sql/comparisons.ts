import type { A_Expr, Node } from 'libpg-query';
import { membersOf, namesOf, withoutCasts } from './nodes.js';
import type { ValueComparison } from './query.js';

/** The pairs of expressions that a comparison equates: several for rows, and for each item of an IN list. */
export function equatedBy({ kind, name, lexpr, rexpr }: A_Expr): (readonly [Node, Node | undefined])[] {
  const equates =
    kind === 'AEXPR_OP' || kind === 'AEXPR_OP_ANY' || kind === 'AEXPR_IN' || kind === 'AEXPR_NOT_DISTINCT';
  if (!equates || namesOf(name).at(-1) !== '=') return [];
  return (kind === 'AEXPR_IN' ? membersOf(rexpr) : [rexpr]).flatMap((item) => {
    const right = membersOf(item);
    return membersOf(lexpr).map((left, at) => [left, right[at]] as const);
  });
}

type Compared = readonly [column: Node | undefined, value: Node | undefined, kind: ValueComparison['kind']];

/** The pairs that any other comparison relates, each both ways round. One that only rules a value out has none. */
export function comparedBy({ kind, name, lexpr, rexpr }: A_Expr): Compared[] {
  const operator = namesOf(name).at(-1) ?? '';
  const right = membersOf(rexpr);
  if (kind === 'AEXPR_BETWEEN') return right.map((end, at) => [lexpr, end, at === 0 ? 'above' : 'below']);
  if (operator === '<>' || operator.startsWith('!') || kind?.includes('NOT') || kind === 'AEXPR_DISTINCT') return [];
  const [forwards, backwards] = /^>=?$/.test(operator)
    ? (['above', 'below'] as const)
    : /^<=?$/.test(operator)
      ? (['below', 'above'] as const)
      : (['match', 'match'] as const);
  return membersOf(lexpr).flatMap((left, at): Compared[] => [
    [left, right[at], forwards],
    [right[at], left, backwards],
  ]);
}

/** What is left of an expression without casts and functions such as `lower`. */
export function bare(node: Node | undefined): Node | undefined {
  const inner = withoutCasts(node);
  return inner && 'FuncCall' in inner && inner.FuncCall.args?.length === 1 ? bare(inner.FuncCall.args[0]) : inner;
}
