import type { A_Expr, InsertStmt, JoinExpr, Node, RangeVar, SelectStmt, WithClause } from 'libpg-query';
import { bare, comparedBy, equatedBy } from './comparisons.js';
import { existenceTestIn } from './existence.js';
import { plainFilters } from './filters.js';
import { MAX_SQL_DEPTH } from './limits.js';
import { membersOf, namesOf, slotOf, targetsOf, withoutCasts } from './nodes.js';
import type { ColumnRef, Output, Query } from './query.js';
import { findColumn, findCte, innerScope, type NameScope, rangesFor, renamed } from './scope.js';

const UNKNOWN_COLUMNS: readonly Output[] = [{ kind: 'star', relation: undefined }];
const AGGREGATES = new Set(
  'count sum avg min max bool_and bool_or every array_agg string_agg json_agg jsonb_agg'.split(' '),
);

/** Describes a SELECT, INSERT, UPDATE, DELETE or MERGE. Throws a RangeError if it nests too deeply. */
export function readQuery(statement: Node): Query {
  const reader = new QueryReader();
  reader.query.outputs = reader.statement(statement, undefined);
  return reader.query;
}

class QueryReader {
  readonly query: Query = {
    relations: [],
    outputs: [],
    predicates: [],
    comparisons: [],
    joins: [],
    mentions: [],
    filters: [],
    limited: false,
    otherConditions: 0,
    result: 'rows',
    existence: undefined,
    locking: 'none',
  };
  private depth = 0;
  private inserts = false;

  statement(node: Node | undefined, outer: NameScope | undefined, inExpression?: boolean): readonly Output[] {
    if (!node) return UNKNOWN_COLUMNS;
    const scope = innerScope(outer, inExpression);
    if ('SelectStmt' in node) return this.select(node.SelectStmt, scope);
    if ('InsertStmt' in node) return this.insert(node.InsertStmt, scope);
    if ('UpdateStmt' in node) {
      const { withClause, relation, fromClause, whereClause, returningClause } = node.UpdateStmt;
      this.write(withClause, relation, fromClause, whereClause, scope);
      return this.outputs(returningClause?.exprs, scope);
    }
    if ('DeleteStmt' in node) {
      const { withClause, relation, usingClause, whereClause, returningClause } = node.DeleteStmt;
      this.write(withClause, relation, usingClause, whereClause, scope);
      return this.outputs(returningClause?.exprs, scope);
    }
    if ('MergeStmt' in node) this.write(node.MergeStmt.withClause, node.MergeStmt.relation, [], undefined, scope);
    return UNKNOWN_COLUMNS;
  }

  private select(select: SelectStmt, scope: NameScope): readonly Output[] {
    const { query } = this;
    this.ctes(select.withClause, scope);
    // LIMIT ALL is parsed as a NULL.
    const isAll = select.limitCount && 'A_Const' in select.limitCount && select.limitCount.A_Const.isnull;
    if (select.limitCount && !isAll && !scope.inExpression) query.limited = true;
    if (select.larg && select.rarg) {
      const outputs = this.select(select.larg, innerScope(scope));
      this.select(select.rarg, innerScope(scope));
      if (!scope.inExpression) query.result = 'groups';
      return outputs;
    }
    for (const item of select.fromClause ?? []) this.from(item, scope);
    this.condition(select.whereClause, scope);
    const outputs = this.outputs(select.targetList, scope);
    this.mention([select.groupClause, select.havingClause, select.sortClause, select.distinctClause], scope);
    if (select.groupClause && !scope.inExpression) query.result = 'groups';
    for (const clause of select.lockingClause ?? []) {
      const skips = 'LockingClause' in clause && clause.LockingClause.waitPolicy === 'LockWaitSkip';
      query.locking = skips ? 'skip-locked' : 'rows';
    }
    return outputs;
  }

  private insert({ withClause, relation, cols, selectStmt, returningClause }: InsertStmt, scope: NameScope) {
    this.inserts = true;
    this.write(withClause, relation, [], undefined, scope);
    const rows = selectStmt && 'SelectStmt' in selectStmt ? selectStmt.SelectStmt.valuesLists : undefined;
    if (!rows) this.statement(selectStmt, scope, true);
    const values = membersOf(rows?.[0]);
    for (const [at, { name = '' }] of targetsOf(cols).entries()) {
      const column = findColumn(scope.ranges, name);
      const slot = slotOf(values[at]);
      if (column && slot !== undefined) this.query.predicates.push({ column, slot });
    }
    return this.outputs(returningClause?.exprs, scope);
  }

  private write(
    ctes: WithClause | undefined,
    target: RangeVar | undefined,
    others: readonly Node[] | undefined,
    where: Node | undefined,
    scope: NameScope,
  ): void {
    this.ctes(ctes, scope);
    if (target) this.table(target, scope, true);
    for (const item of others ?? []) this.from(item, scope);
    this.condition(where, scope);
  }

  private ctes(clause: WithClause | undefined, scope: NameScope): void {
    for (const node of clause?.ctes ?? []) {
      if (!('CommonTableExpr' in node)) continue;
      const { ctename = '', ctequery, aliascolnames } = node.CommonTableExpr;
      if (clause?.recursive) scope.ctes.set(ctename, UNKNOWN_COLUMNS);
      scope.ctes.set(ctename, renamed(this.statement(ctequery, scope), namesOf(aliascolnames)));
    }
  }

  private table({ schemaname: schema, relname: name = '', alias }: RangeVar, scope: NameScope, written: boolean): void {
    let outputs = schema === undefined && !written ? findCte(scope, name) : undefined;
    if (!outputs) {
      const { inExpression } = scope;
      const relation = this.query.relations.push({ schema, name, inExpression, optional: false, written }) - 1;
      outputs = [{ kind: 'star', relation }];
    }
    scope.ranges.push({ alias: alias?.aliasname ?? name, outputs });
  }

  private from(node: Node | undefined, scope: NameScope): void {
    if (!node) return;
    if ('RangeVar' in node) this.table(node.RangeVar, scope, false);
    else if ('JoinExpr' in node) this.join(node.JoinExpr, scope);
    else if ('RangeTableSample' in node) this.from(node.RangeTableSample.relation, scope);
    else if ('RangeSubselect' in node) {
      const { subquery, alias } = node.RangeSubselect;
      const outputs = renamed(this.statement(subquery, scope), namesOf(alias?.colnames));
      scope.ranges.push({ alias: alias?.aliasname ?? '', outputs });
    } else {
      this.mention(node, scope);
      const alias = 'RangeFunction' in node ? node.RangeFunction.alias : undefined;
      const named = namesOf(alias?.colnames).map((name): Output => ({ kind: 'expression', name }));
      scope.ranges.push({ alias: alias?.aliasname ?? '', outputs: named.length > 0 ? named : UNKNOWN_COLUMNS });
    }
  }

  private join({ larg, rarg, jointype, usingClause, quals }: JoinExpr, scope: NameScope): void {
    const { relations, joins, filters } = this.query;
    const side = (node: Node | undefined, optional: boolean) => {
      const firstRange = scope.ranges.length;
      const firstRelation = relations.length;
      this.from(node, scope);
      if (optional) for (const relation of relations.slice(firstRelation)) relation.optional = true;
      return scope.ranges.slice(firstRange);
    };
    const leftRanges = side(larg, jointype === 'JOIN_RIGHT' || jointype === 'JOIN_FULL');
    const rightRanges = side(rarg, jointype === 'JOIN_LEFT' || jointype === 'JOIN_FULL');
    for (const name of namesOf(usingClause)) {
      const left = findColumn(leftRanges, name);
      const right = findColumn(rightRanges, name);
      if (!left || !right) continue;
      joins.push({ left, right });
      filters.push({ column: left, test: 'join' }, { column: right, test: 'join' });
    }
    this.condition(quals, scope);
  }

  private column(node: Node | undefined, scope: NameScope): ColumnRef | undefined {
    const inner = withoutCasts(node);
    if (!inner || !('ColumnRef' in inner)) return undefined;
    const names = namesOf(inner.ColumnRef.fields);
    return findColumn(rangesFor(scope, names.at(-2)), names.at(-1) ?? '');
  }

  private condition(node: Node | undefined, scope: NameScope): void {
    if (!node) return;
    const { predicates, comparisons, joins, mentions, filters } = this.query;
    if ('BoolExpr' in node && node.BoolExpr.boolop !== 'NOT_EXPR') {
      const firstPredicate = predicates.length;
      const firstJoin = joins.length;
      const firstFilter = filters.length;
      const firstComparison = comparisons.length;
      for (const branch of node.BoolExpr.args ?? []) this.condition(branch, scope);
      if (node.BoolExpr.boolop === 'AND_EXPR') return;
      // `a = $1 OR b = $1` and `$1 IS NULL OR a = $1` look a value up. Keyset paging's `a > $1 OR (a = $1 AND ...)` does not.
      const bounded = comparisons.slice(firstComparison).map(({ column }) => column.name);
      predicates.push(...predicates.splice(firstPredicate).filter(({ column }) => !bounded.includes(column.name)));
      for (const { left, right } of joins.splice(firstJoin)) mentions.push(left, right);
      for (const { column } of filters.splice(firstFilter)) filters.push({ column, test: 'other' });
      this.query.otherConditions++;
      return;
    }
    const [firstMention, firstFilter] = [mentions.length, filters.length];
    this.test(node, scope);
    const plain = plainFilters(node, (side) => this.column(side, scope));
    // A subquery has added the filters of its own conditions.
    const inner = filters.slice(firstFilter).map(({ column }) => column);
    const isOwn = ({ name, relations }: ColumnRef) =>
      !inner.some((it) => it.name === name && it.relations[0] === relations[0]);
    const others = plain.length > 0 ? [] : mentions.slice(firstMention).filter(isOwn);
    for (const filter of plain) filters.push(filter);
    for (const column of others) filters.push({ column, test: 'other' });
  }

  /** Reads a condition with no AND or OR in it. */
  private test(node: Node, scope: NameScope): void {
    const { predicates } = this.query;
    const pairs = 'A_Expr' in node ? equatedBy(node.A_Expr) : [];
    const understood = pairs.filter(([left, right]) => this.equality(left, right, scope));
    if (pairs.length > 0 && understood.length === pairs.length) return;
    this.query.otherConditions++;
    if ('A_Expr' in node) this.compare(node.A_Expr, scope);
    const before = predicates.length;
    this.mention(node, scope);
    // `INSERT ... WHERE NOT EXISTS` asks for its own values, which come from no earlier row.
    if ('BoolExpr' in node && this.inserts) predicates.length = before;
  }

  private compare(expression: A_Expr, scope: NameScope): void {
    for (const [left, right, kind] of comparedBy(expression)) {
      const [column, slot] = [this.column(bare(left), scope), slotOf(bare(right))];
      if (column && slot !== undefined) this.query.comparisons.push({ column, slot, kind });
    }
  }

  private equality(leftNode: Node, rightNode: Node | undefined, scope: NameScope): boolean {
    const left = this.column(leftNode, scope);
    const right = this.column(rightNode, scope);
    if (left && right) {
      this.query.joins.push({ left, right });
      return true;
    }
    const column = left ?? right;
    const slot = slotOf(left ? rightNode : leftNode);
    if (!column || slot === undefined) return false;
    this.query.predicates.push({ column, slot });
    this.query.mentions.push(column);
    return true;
  }

  private outputs(targets: readonly Node[] | undefined, scope: NameScope): readonly Output[] {
    return targetsOf(targets).flatMap(({ name, val }): readonly Output[] => {
      const value = withoutCasts(val);
      const names = value && 'ColumnRef' in value ? namesOf(value.ColumnRef.fields) : [];
      if (names.at(-1) === '*') return rangesFor(scope, names.at(-2)).flatMap((range) => range.outputs);
      const column = this.column(value, scope);
      const label = name ?? names.at(-1) ?? '';
      if (column) return [{ kind: 'column', name: label, column }];
      const alone = targets?.length === 1 && !scope.outer;
      if (alone) this.query.existence = existenceTestIn(value);
      if (alone && this.query.existence && value && 'SubLink' in value) this.query.result = 'exists';
      this.mention(value, scope);
      const constant = slotOf(value) !== undefined || (value !== undefined && 'A_Const' in value);
      return [{ kind: 'expression', name: label, constant }];
    });
  }

  /** Notes the columns, aggregates and subqueries anywhere inside `value`. */
  private mention(value: unknown, scope: NameScope): void {
    if (typeof value !== 'object' || value === null) return;
    if (++this.depth > MAX_SQL_DEPTH) throw new RangeError('the statement nests too deeply');
    const node = value as Node;
    if ('ColumnRef' in node) {
      const column = this.column(node, scope);
      if (column) this.query.mentions.push(column);
    } else if ('SubLink' in node) {
      this.mention(node.SubLink.testexpr, scope);
      for (const output of this.statement(node.SubLink.subselect, scope, true)) {
        if (output.kind === 'column') this.query.mentions.push(output.column);
      }
    } else {
      if ('FuncCall' in node && !node.FuncCall.over && !scope.inExpression) {
        const name = namesOf(node.FuncCall.funcname).at(-1) ?? '';
        if (AGGREGATES.has(name)) this.query.result = name === 'count' && !scope.outer ? 'count' : 'groups';
      }
      for (const child of Object.values(value)) this.mention(child, scope);
    }
    this.depth--;
  }
}
