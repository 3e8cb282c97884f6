import type { CreateStmt, Node, RangeVar } from 'libpg-query';
import { type KnownRelation, nameOf } from '../relation.js';
import type { Table, TableName } from '../table.js';
import { addConstraints, addIndex, constraintsOf } from './keys.js';
import { descendants, strings, typeOf } from './nodes.js';
import { type OutputColumn, outputOf } from './output.js';
import type { DdlScope } from './scope.js';

const LIKE_INCLUDING_INDEXES = 1 << 6;

/** `columns` holds undefined for a stretch of columns that we do not know. */
function define(
  scope: DdlScope,
  name: TableName,
  columns: readonly OutputColumn[],
  traits: Partial<KnownRelation>,
): void {
  const known = columns.filter((column) => column !== undefined);
  const whole = known.length === columns.length;
  scope.schemas.add(name.schema);
  scope.relations.put({
    ...name,
    oid: 0,
    kind: 'table',
    ahead: true,
    dependsOn: [],
    indexes: [],
    references: [],
    ...traits,
    created: (traits.created ?? true) && whole && known.every(({ type }) => type !== ''),
    columns: known.map(({ name, type }, at) => ({ name, type, number: whole ? at + 1 : 0, pending: true })),
    lastNumber: whole ? known.length : undefined,
  });
}

export function createTable(scope: DdlScope, statement: CreateStmt, kind: Table['kind']): void {
  const name = scope.place(statement.relation ?? {});
  if (statement.if_not_exists && scope.relations.get(name)) return;
  const elements = statement.tableElts ?? [];
  const parents = (statement.inhRelations ?? []).flatMap((node) =>
    'RangeVar' in node ? [scope.nameFor(node.RangeVar)] : [],
  );

  const columns: OutputColumn[] = statement.ofTypename ? [undefined] : [];
  const add = (added: readonly OutputColumn[] = [undefined]) =>
    columns.push(...added.filter((column) => !column || !columns.some((other) => other?.name === column.name)));
  const copied: KnownRelation[] = [];
  for (const parent of parents) add(scope.relations.get(parent)?.columns);
  for (const element of elements) {
    if ('ColumnDef' in element)
      add([{ name: element.ColumnDef.colname ?? '', type: typeOf(element.ColumnDef.typeName) }]);
    if (!('TableLikeClause' in element)) continue;
    const model = scope.table(element.TableLikeClause.relation);
    add(model?.columns);
    if (model && (element.TableLikeClause.options ?? 0) & LIKE_INCLUDING_INDEXES) {
      copied.push(model, ...scope.relations.ancestors(model));
    }
  }

  define(scope, name, columns, {
    kind,
    // IF NOT EXISTS may have met an older table, of another shape.
    created: !statement.if_not_exists || scope.complete,
    ...(statement.partbound ? { partitionOf: parents[0] } : { dependsOn: parents }),
  });
  const constraints = elements.flatMap((element) =>
    'ColumnDef' in element ? constraintsOf(element.ColumnDef) : 'Constraint' in element ? [element.Constraint] : [],
  );
  for (const index of copied.flatMap(({ indexes }) => indexes)) addIndex(scope, name, index, index.uses);
  addConstraints(scope, name, constraints);
}

interface FromQuery {
  readonly target: RangeVar | undefined;
  readonly query: Node | undefined;
  readonly names: readonly Node[] | undefined;
  readonly kind: Table['kind'];
  readonly ifNotExists?: boolean;
  readonly replace?: boolean;
}

/** CREATE VIEW, CREATE TABLE AS and SELECT INTO. */
export function createFromQuery(
  scope: DdlScope,
  { target = {}, query, names, kind, ifNotExists, replace }: FromQuery,
): void {
  const name = scope.place(target);
  const existing = scope.relations.get(name);
  if (ifNotExists && existing) return;
  const given = strings(names);
  const columns = outputOf(scope, query).map((column, at) => column && { ...column, name: given[at] ?? column.name });
  const read = descendants(query).flatMap((node) => ('RangeVar' in node ? (scope.table(node.RangeVar) ?? []) : []));
  define(scope, name, columns, {
    kind,
    oid: replace ? (existing?.oid ?? 0) : 0,
    dependsOn: kind === 'view' ? read.map(nameOf) : [],
  });
}
