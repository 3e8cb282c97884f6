import type { AlterTableCmd, AlterTableStmt, Constraint } from 'libpg-query';
import { type KnownRelation, nameOf } from '../relation.js';
import { sameName, type TableName } from '../table.js';
import {
  addConstraints,
  addIndex,
  constraintsOf,
  dropKey,
  dropReferencesTo,
  dropUnsupportedReferences,
} from './keys.js';
import { typeOf } from './nodes.js';
import type { DdlScope } from './scope.js';

function addColumn(scope: DdlScope, table: TableName, name: string, type: string): void {
  scope.update(table, ({ columns, lastNumber }) => {
    if (columns.some((column) => column.name === name)) return {};
    const number = lastNumber === undefined ? undefined : lastNumber + 1;
    return { columns: [...columns, { name, type, number: number ?? 0, pending: true }], lastNumber: number };
  });
}

function dropColumn(scope: DdlScope, table: TableName, name: string): void {
  scope.update(table, ({ columns, indexes, references }) => ({
    columns: columns.filter((column) => column.name !== name),
    indexes: indexes.filter(({ uses }) => !uses.includes(name)),
    references: references.filter((reference) => !reference.columns.includes(name)),
  }));
  dropReferencesTo(scope, table, ({ targetColumns }) => targetColumns.includes(name));
}

/** A detached partition keeps the keys that it had from above. */
function detach(scope: DdlScope, partition: KnownRelation): void {
  const ancestors = scope.relations.ancestors(partition);
  scope.update(partition, ({ references }) => ({
    partitionOf: undefined,
    references: [...references, ...ancestors.flatMap((ancestor) => ancestor.references)],
  }));
  for (const index of ancestors.flatMap(({ indexes }) => indexes)) addIndex(scope, partition, index, index.uses);
}

/** Runs one command, except for the constraints that it adds, which it returns. */
function run(
  scope: DdlScope,
  table: KnownRelation,
  family: readonly TableName[],
  command: AlterTableCmd,
): Constraint[] {
  const { subtype, def, name = '' } = command;
  if (subtype === 'AT_DropColumn') for (const member of family) dropColumn(scope, member, name);
  if (subtype === 'AT_DropConstraint') {
    dropKey(scope, table, name);
    if (command.behavior === 'DROP_CASCADE') dropUnsupportedReferences(scope, table);
  }
  if (!def) return [];
  if (subtype === 'AT_AddConstraint' && 'Constraint' in def) return [def.Constraint];
  if ('ColumnDef' in def) {
    const { colname = '', typeName } = def.ColumnDef;
    const type = typeOf(typeName);
    if (subtype === 'AT_AddColumn' && !(command.missing_ok && table.columns.some(({ name }) => name === colname))) {
      for (const member of family) addColumn(scope, member, colname, type);
      return constraintsOf(def.ColumnDef);
    }
    for (const member of subtype === 'AT_AlterColumnType' ? family : []) {
      scope.update(member, ({ columns }) => ({ columns: columns.map((c) => (c.name === name ? { ...c, type } : c)) }));
    }
  }
  if ('RangeVar' in def) {
    const parent = scope.nameFor(def.RangeVar);
    const added = subtype === 'AT_AddInherit' ? [parent] : [];
    scope.update(table, ({ dependsOn }) => ({
      dependsOn: [...dependsOn.filter((other) => !sameName(other, parent)), ...added],
    }));
  }
  const partition = 'PartitionCmd' in def ? scope.table(def.PartitionCmd.name) : undefined;
  if (partition && subtype === 'AT_AttachPartition') scope.update(partition, () => ({ partitionOf: nameOf(table) }));
  else if (partition) detach(scope, partition);
  return [];
}

export function alterTable(scope: DdlScope, { relation, cmds = [] }: AlterTableStmt): void {
  const table = scope.table(relation);
  if (!table) return;
  const family = relation?.inh ? scope.family(table) : [table];
  const commands = cmds.flatMap((node) => ('AlterTableCmd' in node ? [node.AlterTableCmd] : []));
  // Postgres drops first, whatever the written order.
  const rank = ({ subtype }: AlterTableCmd) => (subtype === 'AT_DropColumn' || subtype === 'AT_DropConstraint' ? 0 : 1);
  const constraints = commands
    .toSorted((a, b) => rank(a) - rank(b))
    .flatMap((command) => run(scope, scope.relations.get(table) ?? table, family, command));
  addConstraints(scope, table, constraints);
}
