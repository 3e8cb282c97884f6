import type { ColumnDef, Constraint, IndexElem, IndexStmt, Node } from 'libpg-query';
import { defaultName } from '../default-name.js';
import { type Index, listKey, primaryKeyOf, type Reference } from '../relation.js';
import { caseFunction, type SpecialIndex, sameName, type TableName } from '../table.js';
import { columnsIn, derivedName, strings } from './nodes.js';
import type { DdlScope } from './scope.js';

const elementsOf = (nodes: readonly Node[] = []): IndexElem[] =>
  nodes.flatMap((node) => ('IndexElem' in node ? [node.IndexElem] : 'List' in node ? elementsOf(node.List.items) : []));

function plainColumn({ name, expr }: IndexElem): string | undefined {
  const inner = expr && 'CollateClause' in expr ? expr.CollateClause.arg : expr;
  return name ?? (inner && 'ColumnRef' in inner ? derivedName(inner) : undefined);
}

/** `parts` make up its default name. */
export function addIndex(
  scope: DdlScope,
  table: TableName,
  index: Omit<Index, 'name'>,
  parts: readonly string[],
  given?: string,
): void {
  const taken = (name: string) => {
    const qualified = { schema: table.schema, name };
    return scope.relations.owning(qualified).length > 0 || scope.relations.get(qualified) !== undefined;
  };
  const numbered = parts.map((part, at) => part + (parts.slice(0, at).filter((other) => other === part).length || ''));
  const name = given ?? defaultName(table.name, numbered, index.suffix, taken);
  const replaced = (other: Index) => other.name === name || (other.role === 'primary' && index.role === 'primary');
  scope.update(table, ({ indexes }) => ({
    indexes: [...indexes.filter((other) => !replaced(other)), { ...index, name, pending: true }],
  }));
}

function specialOf(
  columns: readonly string[],
  first: Node | undefined,
  where: Node | undefined,
): SpecialIndex | undefined {
  const sorted = (tree: Node | undefined) => [...new Set(columnsIn(tree))].sort();
  if (columns.length > 0) return where && { columns, where: sorted(where) };
  const expression = caseFunction(first && 'FuncCall' in first ? derivedName(first) : undefined);
  return { columns: sorted(first), expression, where: sorted(where) };
}

function addElements(scope: DdlScope, table: TableName, index: IndexStmt, suffix: Index['suffix']): void {
  const keys = elementsOf(index.indexParams);
  const all = [...keys, ...elementsOf(index.indexIncludingParams)];
  const plain = keys.map(plainColumn);
  const end = plain.includes(undefined) ? plain.indexOf(undefined) : plain.length;
  const columns = plain.slice(0, end).filter((name) => name !== undefined);
  const role = index.unique && !index.whereClause && end === plain.length ? 'unique' : 'plain';
  const uses = [...all.flatMap(({ name, expr }) => name ?? columnsIn(expr)), ...columnsIn(index.whereClause)];
  const parts = all.map(({ name, expr }) => name ?? derivedName(expr) ?? 'expr');
  const special = specialOf(columns, keys[0]?.expr, index.whereClause);
  addIndex(scope, table, { role, columns, special, uses, suffix }, parts, index.idxname);
}

export function createIndex(scope: DdlScope, index: IndexStmt): void {
  const table = scope.table(index.relation);
  if (!table || (index.if_not_exists && scope.indexed({ schemaname: table.schema, relname: index.idxname }))) return;
  addElements(scope, table, index, 'idx');
}

function addUnique(scope: DdlScope, table: TableName, constraint: Constraint): void {
  const kind =
    constraint.contype === 'CONSTR_PRIMARY'
      ? ({ role: 'primary', suffix: 'pkey' } as const)
      : ({ role: 'unique', suffix: 'key' } as const);
  if (constraint.indexname) {
    const name = constraint.conname ?? constraint.indexname;
    scope.update(table, ({ indexes }) => ({
      indexes: indexes.map((index) =>
        index.name === constraint.indexname ? { ...index, ...kind, name, pending: true } : index,
      ),
    }));
    return;
  }
  const columns = strings(constraint.keys);
  const uses = [...columns, ...strings(constraint.including)];
  addIndex(scope, table, { ...kind, columns, uses }, uses, constraint.conname);
}

function addReference(
  scope: DdlScope,
  table: TableName,
  { conname, fk_attrs, pk_attrs, pktable = {} }: Constraint,
): void {
  const columns = strings(fk_attrs);
  const target = scope.table(pktable);
  const taken = (name: string) => scope.relations.owning({ schema: table.schema, name }).length > 0;
  const implied = target
    ? [target, ...scope.relations.ancestors(target)].map(primaryKeyOf).find((key) => key.length > 0)
    : [];
  const reference: Reference = {
    name: conname ?? defaultName(table.name, columns, 'fkey', taken),
    columns,
    target: scope.nameFor(pktable),
    targetColumns: pk_attrs ? strings(pk_attrs) : (implied ?? []),
    pending: true,
  };
  scope.update(table, ({ references }) => ({
    references: [...references.filter(({ name }) => name !== reference.name), reference],
  }));
}

/** A column's constraints, as if they were written for the table. */
export function constraintsOf({ colname, constraints = [] }: ColumnDef): Constraint[] {
  const own = [{ String: { sval: colname } }];
  return constraints.flatMap((node) =>
    'Constraint' in node ? [{ ...node.Constraint, keys: own, fk_attrs: own }] : [],
  );
}

/** Adds one statement's constraints in Postgres's order, in which a table can refer to a key that is written later. */
export function addConstraints(scope: DdlScope, table: TableName, constraints: readonly Constraint[]): void {
  const ofType = (type: Constraint['contype']) => constraints.filter(({ contype }) => contype === type);
  // A key that one statement declares twice is made once.
  const keys = new Map<string, Constraint>();
  for (const key of [...ofType('CONSTR_PRIMARY'), ...ofType('CONSTR_UNIQUE')]) {
    const identity = listKey([key.indexname ?? '', ...strings(key.keys), '', ...strings(key.including)]);
    const first = keys.get(identity) ?? key;
    keys.set(identity, { ...first, conname: first.conname ?? key.conname });
  }
  for (const key of keys.values()) addUnique(scope, table, key);
  for (const { conname, exclusions, where_clause } of ofType('CONSTR_EXCLUSION')) {
    addElements(scope, table, { idxname: conname, indexParams: exclusions, whereClause: where_clause }, 'excl');
  }
  for (const constraint of ofType('CONSTR_FOREIGN')) addReference(scope, table, constraint);
}

/** Drops the foreign keys to `table` that `matches` picks. */
export function dropReferencesTo(scope: DdlScope, table: TableName, matches: (reference: Reference) => boolean): void {
  for (const other of scope.relations.mentioning(table)) {
    const references = other.references.filter((key) => !(sameName(key.target, table) && matches(key)));
    if (references.length < other.references.length) scope.update(other, () => ({ references }));
  }
}

/** Drops an index or a constraint. */
export function dropKey(scope: DdlScope, table: TableName, name: string | undefined): void {
  scope.update(table, ({ indexes, references }) => ({
    indexes: indexes.filter((index) => index.name !== name),
    references: references.filter((reference) => reference.name !== name),
  }));
}

/** After CASCADE: no foreign key is left that refers to columns which are no longer unique. */
export function dropUnsupportedReferences(scope: DdlScope, table: TableName): void {
  const asSet = (columns: readonly string[]) => listKey(columns.toSorted());
  const keys = scope.relations.get(table)?.indexes.filter(({ role }) => role !== 'plain') ?? [];
  dropReferencesTo(
    scope,
    table,
    ({ targetColumns }) => !keys.some(({ columns }) => asSet(columns) === asSet(targetColumns)),
  );
}
