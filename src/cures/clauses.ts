// What a statement asks for besides its key. A cure in code must keep all of it.
import type { Node, SelectStmt } from 'libpg-query';
import { descendants } from '../catalog/ddl/nodes.js';
import { columnOf, isRowCount, membersOf, namesOf, slotOf, targetsOf, withoutCasts } from '../sql/nodes.js';
import { parseSync } from '../sql/parser.js';
import { TextCache } from '../sql/text-cache.js';

/** One of the conditions that are joined by AND. */
export interface Conjunct {
  readonly test: 'equals' | 'is-null' | 'other';
  readonly column?: string;
  readonly qualifier?: string;
}

export interface Ordering {
  /** Absent for an expression, and for an order of NULLs that is not the default. */
  readonly column?: string;
  readonly qualifier?: string;
  readonly descending: boolean;
}

export interface Clauses {
  /** Every table that it names, with its alias. */
  readonly tables: readonly { readonly name: string; readonly alias: string }[];
  /** Those of WHERE and ON, in subqueries too, but for the joins' equalities and for constants such as `1=1`. */
  readonly conditions: readonly Conjunct[];
  readonly order: readonly Ordering[];
  readonly limited: boolean;
  readonly offset: boolean;
  readonly locks: boolean;
  /** True for GROUP BY, HAVING, DISTINCT, WITH and set operations, and for a text that could not be read. */
  readonly reshaped: boolean;
  /** True if it only looks rows up by a list of keys, as the statement of a preload does. */
  readonly listed: boolean;
  /** True if all that it selects is a count of rows. */
  readonly counts: boolean;
  /** The columns that it selects, with '' for an expression. */
  readonly outputs: readonly string[];
  /** The columns that a write fills, if each gets a plain value and the write has no other clause. */
  readonly stored?: readonly string[];
}

/** `created::date` equals a value that `created` does not. */
const isDayOfColumn = (node: Node | undefined) =>
  node &&
  'TypeCast' in node &&
  columnOf(node) !== undefined &&
  namesOf(node.TypeCast.typeName?.names).at(-1) === 'date';

function conjuncts(node: Node | undefined): Conjunct[] {
  if (!node) return [];
  if ('BoolExpr' in node && node.BoolExpr.boolop === 'AND_EXPR') return (node.BoolExpr.args ?? []).flatMap(conjuncts);
  if ('NullTest' in node && node.NullTest.nulltesttype === 'IS_NULL')
    return [{ test: 'is-null', column: columnOf(node.NullTest.arg), qualifier: qualifierOf(node.NullTest.arg) }];
  const { kind = '', name, lexpr, rexpr } = 'A_Expr' in node ? node.A_Expr : {};
  if (!['AEXPR_OP', 'AEXPR_IN', 'AEXPR_OP_ANY'].includes(kind) || namesOf(name).join() !== '=')
    return [{ test: 'other' }];
  const [left, right] = [membersOf(lexpr), membersOf(rexpr)];
  // `(a, b) IN (($1, $2))` has its row inside a list.
  const values = left.length > 1 && right.length === 1 ? membersOf(right[0]) : right;
  if (values.length !== left.length) return [{ test: 'other' }];
  return left.flatMap((side, at): Conjunct[] => {
    const columns = [side, values[at]].flatMap((it) => columnOf(it) ?? []);
    const slots = [side, values[at]].filter((it) => slotOf(it) !== undefined);
    if (slots.length === 2) return [];
    if (columns.length === 2) return kind === 'AEXPR_OP' && joinsTables(side, values[at]) ? [] : [{ test: 'other' }];
    const isMember = kind === 'AEXPR_OP' || columnOf(side) !== undefined;
    if (columns.length !== 1 || slots.length !== 1 || !isMember || [side, values[at]].some(isDayOfColumn))
      return [{ test: 'other' }];
    return [{ test: 'equals', column: columns[0], qualifier: qualifierOf(side) ?? qualifierOf(values[at]) }];
  });
}

/** `key IS NOT NULL`, which Eloquent writes beside `key = $1`, leaves out no row that the equality keeps. */
function conditionsOf(node: Node | undefined): Conjunct[] {
  const parts = node && 'BoolExpr' in node && node.BoolExpr.boolop === 'AND_EXPR' ? (node.BoolExpr.args ?? []) : [node];
  const equalities = conjuncts(node).filter(({ test }) => test === 'equals');
  const isImplied = (part: Node | undefined) => {
    const { nulltesttype, arg } = part && 'NullTest' in part ? part.NullTest : {};
    const isEquated = ({ column, qualifier }: Conjunct) => column === columnOf(arg) && qualifier === qualifierOf(arg);
    return nulltesttype === 'IS_NOT_NULL' && equalities.some(isEquated);
  };
  return parts.filter((part) => !isImplied(part)).flatMap(conjuncts);
}

function qualifierOf(node: Node | undefined): string | undefined {
  const inner = withoutCasts(node);
  return inner && 'ColumnRef' in inner ? namesOf(inner.ColumnRef.fields).at(-2) : undefined;
}

const joinsTables = (left: Node | undefined, right: Node | undefined) => qualifierOf(left) !== qualifierOf(right);

function orderOf({ sortClause = [], targetList }: SelectStmt): Ordering[] {
  return sortClause.map((item) => {
    const { node, sortby_dir, sortby_nulls } = 'SortBy' in item ? item.SortBy : {};
    const place = node && 'A_Const' in node ? node.A_Const.ival?.ival : undefined;
    const sorted = place === undefined ? node : targetsOf(targetList)[place - 1]?.val;
    const plain =
      sorted && 'ColumnRef' in sorted && sortby_nulls === 'SORTBY_NULLS_DEFAULT' && sortby_dir !== 'SORTBY_USING';
    return {
      column: plain ? columnOf(sorted) : undefined,
      qualifier: qualifierOf(sorted),
      descending: sortby_dir === 'SORTBY_DESC',
    };
  });
}

function isPlainValue(node: Node | undefined): boolean {
  const inner = withoutCasts(node);
  return inner !== undefined && ('ParamRef' in inner || 'A_Const' in inner || 'SetToDefault' in inner);
}

function storedBy(tree: Node): string[] | undefined {
  if ('DeleteStmt' in tree) return [];
  if ('UpdateStmt' in tree) {
    const targets = targetsOf(tree.UpdateStmt.targetList);
    const plain = targets.every(({ val, indirection }) => isPlainValue(val) && !indirection);
    return plain ? targets.map(({ name = '' }) => name) : undefined;
  }
  if (!('InsertStmt' in tree) || tree.InsertStmt.onConflictClause) return undefined;
  const { selectStmt, cols } = tree.InsertStmt;
  const values = selectStmt && 'SelectStmt' in selectStmt ? selectStmt.SelectStmt.valuesLists : undefined;
  return values?.flatMap(membersOf).every(isPlainValue) ? targetsOf(cols).map(({ name = '' }) => name) : undefined;
}

function parse(sql: string): Node | undefined {
  try {
    return parseSync(sql).stmts?.[0]?.stmt;
  } catch {
    return undefined;
  }
}

function read(sql: string): Clauses {
  const tree = parse(sql);
  // Some nodes are wrapped in their type's name and some are not, so they are told by their fields.
  const parts = descendants(tree) as (SelectStmt & {
    relname?: string;
    alias?: { aliasname?: string };
    quals?: Node;
  })[];
  const outputs = targetsOf(tree && 'SelectStmt' in tree ? tree.SelectStmt.targetList : []).map(({ val }) => val);
  return {
    tables: parts.flatMap(({ relname: name, alias }) => (name ? { name, alias: alias?.aliasname ?? name } : [])),
    conditions: parts.flatMap(({ whereClause, quals }) => conditionsOf(whereClause ?? quals)),
    order: parts.flatMap(orderOf),
    limited: parts.some((part) => part.limitCount),
    offset: parts.some((part) => part.limitOffset),
    locks: parts.some((part) => part.lockingClause),
    reshaped:
      !tree ||
      parts.some((it) => it.groupClause || it.havingClause || it.distinctClause || it.withClause || (it.larg && it.op)),
    listed: /\bWHERE [^$]+(?: IN|= ANY) ?\(\$\d+[^$]*$/i.test(sql),
    counts: outputs.length === 1 && isRowCount(outputs[0]),
    outputs: outputs.map((output) => columnOf(output) ?? ''),
    stored: tree && storedBy(tree),
  };
}

const known = new TextCache<Clauses>();

export function clausesOf(sql: string): Clauses {
  const clauses = known.get(sql) ?? read(sql);
  known.set(sql, clauses);
  return clauses;
}
