// A read-only transaction stops writes. It does not stop advisory locks, sleeps or signals, which these checks do.

import { descendants } from '../../catalog/ddl/nodes.js';
import { Lexer } from '../../sql/lexer.js';
import { parseSync } from '../../sql/parser.js';
import { nodesOf, type PlanNode } from './plan.js';
import { type ReadOnlySession, Refusal, rowsIn } from './session.js';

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

/** Every word that is followed by a bracket, and every run of operator characters. */
function callsIn(text: string): string[] {
  const lexer = new Lexer(text, true);
  const names: string[] = [];
  let [name, symbols] = ['', ''];
  for (let token = lexer.next(); token !== 'end'; token = lexer.next()) {
    const spelt = text.slice(lexer.start, lexer.end);
    if (token === 'symbol' && /[-+*/<>=~!@#%^&|`?]/.test(spelt)) symbols += spelt;
    else if (symbols) {
      names.push(symbols);
      symbols = '';
    }
    if (spelt === '(' && name) names.push(name);
    if (token === 'word') name = spelt.toLowerCase();
    else if (token === 'quoted') name = spelt.slice(1, -1).replaceAll('""', '"');
    else if (token !== 'space' && token !== 'comment') name = '';
  }
  return names;
}

/** A name counts if any function of that name is volatile. Those that take `internal` cannot be called from SQL. */
const VOLATILE = `
  SELECT p.proname FROM pg_catalog.pg_proc p
  WHERE p.provolatile = 'v' AND NOT 'internal'::regtype::oid = ANY(p.proargtypes) AND (
    p.proname = ANY($1::text[])
    OR p.oid IN (SELECT oprcode FROM pg_catalog.pg_operator WHERE oprname = ANY($1::text[]))
    OR p.oid IN (
      SELECT unnest(ARRAY[aggtransfn, aggfinalfn]) FROM pg_catalog.pg_aggregate
      JOIN pg_catalog.pg_proc a ON a.oid = aggfnoid WHERE a.proname = ANY($1::text[])))
  LIMIT 1`;

export async function assertNotVolatile(session: ReadOnlySession, texts: readonly string[]): Promise<void> {
  const [found] = await rowsIn(session, VOLATILE, [...new Set(texts.flatMap(callsIn))]);
  if (found) throw new Refusal(`This statement calls ${found[0]}(), which is volatile, so pgsleuth does not run it.`);
}

/** A plan shows what the views and row policies behind a statement do. */
export async function assertHarmlessPlan(session: ReadOnlySession, plan: PlanNode): Promise<void> {
  const nodes = nodesOf(plan);
  if (nodes.some((node) => node['Node Type'] === 'ModifyTable')) throw WRITES;
  if (nodes.some((node) => node['Node Type'] === 'LockRows')) throw LOCKS;
  const texts = nodes.flatMap((node) => Object.values(node).flat()).filter((detail) => typeof detail === 'string');
  await assertNotVolatile(session, texts);
}
