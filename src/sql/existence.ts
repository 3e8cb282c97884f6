import type { Node } from 'libpg-query';
import { isRowCount, namesOf, slotOf, withoutCasts } from './nodes.js';
import type { ExistenceTest } from './query.js';

/** The number that a count must be held against, by each operator, to tell only none from some. */
const BOUNDS = new Map(Object.entries({ '>': 0, '=': 0, '<>': 0, '<=': 0, '>=': 1, '<': 1 }));

const isValue = (node: Node | undefined) => slotOf(node) !== undefined || 'A_Const' in (withoutCasts(node) ?? {});

/** Reads `EXISTS (...)` and `count(*) > $1`, also under NOT and as the one test of a CASE between two values. */
export function existenceTestIn(expression: Node | undefined): ExistenceTest | undefined {
  const node = withoutCasts(expression);
  if (!node) return undefined;
  if ('SubLink' in node) return node.SubLink.subLinkType === 'EXISTS_SUBLINK' ? {} : undefined;
  if ('BoolExpr' in node)
    return node.BoolExpr.boolop === 'NOT_EXPR' ? existenceTestIn(node.BoolExpr.args?.[0]) : undefined;
  if ('CaseExpr' in node) {
    const { arg, args: [only, more] = [], defresult } = node.CaseExpr;
    const when = only && !more && !arg && 'CaseWhen' in only ? only.CaseWhen : undefined;
    return isValue(when?.result) && isValue(defresult) ? existenceTestIn(when?.expr) : undefined;
  }
  if (!('A_Expr' in node) || node.A_Expr.kind !== 'AEXPR_OP' || !isRowCount(node.A_Expr.lexpr)) return undefined;
  const [slot, value] = [slotOf(node.A_Expr.rexpr), BOUNDS.get(namesOf(node.A_Expr.name).join())];
  return slot === undefined || value === undefined ? undefined : { given: { slot, value } };
}
