// Reads EXPLAIN's JSON. Its expressions quote the statement's values, so none is shown as it is.
import { Lexer } from '../../sql/lexer.js';
import { Source } from '../batch/source.js';
import { type Conjunct, clausesOf } from '../clauses.js';
import { createIndex } from '../orms/sql.js';
import { type ReadOnlySession, rowsIn } from './session.js';
import type { Runnable } from './statement.js';

export interface PlanNode {
  readonly 'Node Type': string;
  readonly 'Join Type'?: string;
  readonly 'Index Name'?: string;
  readonly Schema?: string;
  readonly 'Relation Name'?: string;
  readonly 'Total Cost': number;
  readonly 'Plan Rows': number;
  readonly 'Actual Rows'?: number;
  readonly 'Actual Loops'?: number;
  readonly 'Actual Total Time'?: number;
  readonly 'Rows Removed by Filter'?: number;
  readonly Filter?: string;
  readonly Plans?: readonly PlanNode[];
  readonly [detail: string]: unknown;
}

/** With `analyze`, the statement runs. */
export async function planOf(
  session: ReadOnlySession,
  { text, values }: Runnable,
  analyze: boolean,
): Promise<PlanNode> {
  const rows = await rowsIn(session, `EXPLAIN (VERBOSE, FORMAT JSON${analyze ? ', ANALYZE' : ''}) ${text}`, ...values);
  return JSON.parse(rows[0]?.[0] ?? '')[0].Plan;
}

export const nodesOf = (node: PlanNode): PlanNode[] => [node, ...(node.Plans ?? []).flatMap(nodesOf)];

function masked(expression: string): string {
  const lexer = new Lexer(expression, true);
  let text = '';
  for (let token = lexer.next(); token !== 'end'; token = lexer.next())
    text += token === 'string' || token === 'number' ? '?' : expression.slice(lexer.start, lexer.end);
  return text;
}

const DETAILS = [
  'Index Cond',
  'Recheck Cond',
  'Hash Cond',
  'Merge Cond',
  'Join Filter',
  'Filter',
  'Sort Key',
  'Group Key',
];

function linesOf(node: PlanNode, indent: string): string[] {
  const { 'Join Type': join, 'Index Name': index, 'Relation Name': table, 'Actual Loops': loops } = node;
  const name = [
    node['Node Type'],
    join && join !== 'Inner' && `(${join})`,
    index && `using ${index}`,
    table && `on ${table}`,
  ];
  const estimate = `(cost=${node['Total Cost']} rows=${node['Plan Rows']})`;
  const actual = loops
    ? ` (actual time=${node['Actual Total Time']} ms rows=${node['Actual Rows']} loops=${loops})`
    : '';
  const inner = indent + (indent ? '      ' : '  ');
  const removed = node['Rows Removed by Filter'];
  return [
    `${indent}${indent && '->  '}${name.filter(Boolean).join(' ')}  ${estimate}${loops === 0 ? ' (never executed)' : actual}`,
    ...DETAILS.flatMap((detail) =>
      node[detail] ? `${inner}${detail}: ${masked([node[detail]].flat().join(', '))}` : [],
    ),
    ...(removed ? [`${inner}Rows Removed by Filter: ${removed}`] : []),
    ...(node.Plans ?? []).flatMap((child) => linesOf(child, inner)),
  ];
}

export const planText = (plan: PlanNode) => linesOf(plan, '').join('\n');

/** Below this, reading the whole table takes about as long as reading an index. */
const MIN_ROWS_PASSED_OVER = 1_000;
/** Postgres prefers a scan once a lookup keeps more than a few rows in a hundred. */
const MAX_SHARE_KEPT = 0.05;

/** The conditions of a scan's filter, with each value and each column of an outer table as a placeholder. */
function conditionsOf({ Filter = '', Alias }: PlanNode): readonly Conjunct[] {
  const source = new Source(
    `SELECT WHERE ${masked(Filter).replace(/"(?:[^"]|"")*"|\?/g, (it) => (it === '?' ? '$1' : it))}`,
  );
  source.tokens.forEach(({ text }, at) => {
    const isOuter = source.word(at + 1) === '.' && source.word(at - 1) !== '::' && text.replaceAll('"', '') !== Alias;
    if (isOuter) source.replace([at, at + 2], '$1');
  });
  return clausesOf(source.toString()).conditions;
}

function lookupColumns(node: PlanNode): string[] {
  try {
    const conditions = conditionsOf(node);
    const columns = conditions.flatMap(({ test, column }) => (test === 'equals' && column ? column : []));
    // Another kind of condition may be the one that removed the rows.
    return columns.length === conditions.length ? [...new Set(columns)] : [];
  } catch {
    return [];
  }
}

const LEADING_COLUMNS = `
  SELECT a.attname FROM pg_catalog.pg_index i
  JOIN pg_catalog.pg_class c ON c.oid = i.indrelid
  JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
  JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum = i.indkey[0]
  WHERE n.nspname = $1 AND c.relname = $2 AND i.indisvalid AND i.indpred IS NULL`;

const VARCHAR_COLUMNS = `
  SELECT column_name FROM information_schema.columns
  WHERE table_schema = $1 AND table_name = $2 AND data_type = 'character varying'`;

/** An index for each scan that passed over many rows to keep a few, by equalities that no index begins with. */
export async function indexesFor(session: ReadOnlySession, plan: PlanNode): Promise<string[]> {
  const indexes = new Set<string>();
  for (const node of nodesOf(plan)) {
    const {
      Schema: schema,
      'Relation Name': table,
      'Actual Rows': kept = 0,
      'Rows Removed by Filter': removed = 0,
    } = node;
    if (node['Node Type'] !== 'Seq Scan' || !schema || !table) continue;
    if (removed < MIN_ROWS_PASSED_OVER || kept > MAX_SHARE_KEPT * (kept + removed)) continue;
    const columns = lookupColumns(node);
    const leading = (await rowsIn(session, LEADING_COLUMNS, schema, table)).map(([name]) => name);
    const varchars = (await rowsIn(session, VARCHAR_COLUMNS, schema, table)).map(([name]) => name);
    // An index on a column does not serve a cast of it, but for varchar's to text.
    const isCast = (column: string) =>
      !varchars.includes(column) && !!node.Filter?.replaceAll('"', '').includes(`.${column})::`);
    if (columns.length > 0 && !columns.some((column) => leading.includes(column) || isCast(column)))
      indexes.add(createIndex({ schema, table, columns }));
  }
  return [...indexes];
}
