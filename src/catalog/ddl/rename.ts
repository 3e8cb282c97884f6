import type { RenameStmt } from 'libpg-query';
import type { KnownRelation } from '../relation.js';
import { sameName, type TableName } from '../table.js';
import type { DdlScope } from './scope.js';

export function move(scope: DdlScope, from: TableName, to: TableName): void {
  const table = scope.relations.get(from);
  if (!table) return;
  scope.schemas.add(to.schema);
  scope.relations.remove(from);
  scope.relations.put({ ...table, ...to, ahead: true });
  const follow = (name: TableName) => (sameName(name, from) ? to : name);
  for (const other of scope.relations.mentioning(from)) {
    scope.update(other, ({ partitionOf, dependsOn, references }) => ({
      partitionOf: partitionOf && follow(partitionOf),
      dependsOn: dependsOn.map(follow),
      references: references.map((reference) => ({ ...reference, target: follow(reference.target) })),
    }));
  }
}

function renameColumn(scope: DdlScope, table: KnownRelation, from: string, to: string): void {
  // A snapshot from the future has been here first.
  if (table.columns.some(({ name }) => name === to)) return;
  const follow = (name: string) => (name === from ? to : name);
  scope.update(table, ({ columns, indexes, references }) => ({
    columns: columns.map((column) => ({ ...column, name: follow(column.name) })),
    indexes: indexes.map(({ special, ...index }) => ({
      ...index,
      columns: index.columns.map(follow),
      uses: index.uses.map(follow),
      special: special && {
        ...special,
        columns: special.expression === undefined ? special.columns.map(follow) : special.columns.map(follow).sort(),
        where: special.where.map(follow).sort(),
      },
    })),
    references: references.map((reference) => ({ ...reference, columns: reference.columns.map(follow) })),
  }));
  for (const other of scope.relations.mentioning(table)) {
    scope.update(other, ({ references }) => ({
      references: references.map((key) =>
        sameName(key.target, table) ? { ...key, targetColumns: key.targetColumns.map(follow) } : key,
      ),
    }));
  }
}

function renameKey(scope: DdlScope, table: KnownRelation | undefined, from: string | undefined, to: string): void {
  const follow = <T extends { name: string }>(key: T) => (key.name === from ? { ...key, name: to } : key);
  if (table)
    scope.update(table, ({ indexes, references }) => ({
      indexes: indexes.map(follow),
      references: references.map(follow),
    }));
}

export function rename(scope: DdlScope, { renameType, relation, subname = '', newname = '' }: RenameStmt): void {
  const table = scope.table(relation);
  switch (renameType) {
    case 'OBJECT_SCHEMA':
      for (const { schema, name } of [...scope.relations.all()]) {
        if (schema === subname) move(scope, { schema, name }, { schema: newname, name });
      }
      scope.schemas.delete(subname);
      scope.schemas.add(newname);
      break;
    case 'OBJECT_COLUMN':
      for (const member of table ? scope.family(table) : []) renameColumn(scope, member, subname, newname);
      break;
    case 'OBJECT_TABCONSTRAINT':
      renameKey(scope, table, subname, newname);
      break;
    // ALTER TABLE renames indexes too, and ALTER INDEX tables.
    case 'OBJECT_TABLE':
    case 'OBJECT_INDEX':
    case 'OBJECT_VIEW':
    case 'OBJECT_MATVIEW':
    case 'OBJECT_FOREIGN_TABLE':
      if (table) move(scope, table, { schema: table.schema, name: newname });
      else renameKey(scope, scope.indexed(relation), relation?.relname, newname);
      break;
  }
}
