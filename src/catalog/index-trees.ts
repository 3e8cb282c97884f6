// Reads an index's expressions as Postgres stores them, in the form `{FUNCEXPR :funcid 870 ... {VAR :varattno 3 ...}}`.
// `pg_get_expr` would give their SQL, but it locks the table.
import type { SpecialIndex, Table } from './table.js';

/** The OIDs of built-in functions never change. */
const CASE_FUNCTIONS: Readonly<Record<string, string>> = { 870: 'lower', 871: 'upper' };

/** The first node of a list. A brace in a constant or a name is escaped or written as a number. */
function firstNode(list: string): string {
  let depth = 0;
  for (const { 0: token, index } of list.matchAll(/\\.|[{}]/g)) {
    if (token === '{') depth++;
    else if (token === '}' && --depth === 0) return list.slice(0, index);
  }
  return list;
}

function columnsIn(tree: string, table: Table): string[] {
  const numbers = new Set([...tree.matchAll(/:varattno (\d+)/g)].map(([, number]) => Number(number)));
  return table.columns.flatMap(({ name, number }) => (numbers.has(number) ? name : [])).sort();
}

/** `expressions` is given for an index that begins with one, and `columns` are the leading ones of any other. */
export function specialIndexOf(
  table: Table,
  columns: readonly string[],
  expressions: string | null,
  predicate: string | null,
): SpecialIndex {
  const where = columnsIn(predicate ?? '', table);
  if (!expressions) return { columns, where };
  const [, functionOid = ''] = /^\(\{FUNCEXPR :funcid (\d+)/.exec(expressions) ?? [];
  return { columns: columnsIn(firstNode(expressions), table), expression: CASE_FUNCTIONS[functionOid] ?? '', where };
}
