// Refuses writes and row locks, with a clearer reason than the read-only transaction would give.

import { descendants } from '../../catalog/ddl/nodes.js';
import { parseSync } from '../../sql/parser.js';
import { nodesOf, type PlanNode } from './plan.js';
import { Refusal } from './session.js';

const WRITES = new Refusal('This statement writes, and pgsleuth never runs a write.');
const LOCKS = new Refusal('This statement locks rows, so pgsleuth does not run it.');

/** Throws unless the text is one SELECT that neither writes nor locks. */
export function assertReads(sql: string): void {
  let tree: unknown;
  try {
    const [first, second] = parseSync(sql).stmts ?? [];
    tree = second ? undefined : first?.stmt;
  } catch {
    // It is refused below.
  }
  const keys = new Set(descendants(tree).flatMap((node) => Object.keys(node)));
  if (['InsertStmt', 'UpdateStmt', 'DeleteStmt', 'MergeStmt', 'intoClause'].some((key) => keys.has(key))) throw WRITES;
  if (!tree || !Object.hasOwn(tree, 'SelectStmt')) throw new Refusal('pgsleuth runs only a SELECT that it can parse.');
  if (keys.has('lockingClause')) throw LOCKS;
}

/** A plan shows the locks that a view takes. */
export function assertReadingPlan(plan: PlanNode): void {
  const types = nodesOf(plan).map((node) => node['Node Type']);
  if (types.includes('ModifyTable')) throw WRITES;
  if (types.includes('LockRows')) throw LOCKS;
}
