import type { DropStmt } from 'libpg-query';
import { sameName, type TableName } from '../table.js';
import { dropKey, dropReferencesTo, dropUnsupportedReferences } from './keys.js';
import { strings } from './nodes.js';
import type { DdlScope } from './scope.js';

/** The statement succeeded, so whatever depended on the table went with it. */
function dropTable(scope: DdlScope, table: TableName): void {
  if (!scope.relations.get(table)) return;
  scope.relations.remove(table);
  dropReferencesTo(scope, table, () => true);
  for (const other of scope.relations.mentioning(table)) {
    if ([other.partitionOf, ...other.dependsOn].some((name) => sameName(name, table))) dropTable(scope, other);
  }
}

function dropSchema(scope: DdlScope, schema: string): void {
  for (const table of [...scope.relations.all()]) if (table.schema === schema) dropTable(scope, table);
  scope.schemas.delete(schema);
}

export function drop(scope: DdlScope, { removeType, objects = [], behavior }: DropStmt): void {
  const names = objects
    .map((object) => strings('List' in object ? object.List.items : []))
    .map((parts) => ({ schemaname: parts.at(-2), relname: parts.at(-1) }));
  switch (removeType) {
    case 'OBJECT_SCHEMA':
      for (const schema of strings(objects)) dropSchema(scope, schema);
      break;
    case 'OBJECT_INDEX':
      for (const name of names) {
        const table = scope.indexed(name);
        if (table) dropKey(scope, table, name.relname);
        if (table && behavior === 'DROP_CASCADE') dropUnsupportedReferences(scope, table);
      }
      break;
    case 'OBJECT_TABLE':
    case 'OBJECT_VIEW':
    case 'OBJECT_MATVIEW':
    case 'OBJECT_FOREIGN_TABLE':
      for (const table of names.flatMap((name) => scope.table(name) ?? [])) dropTable(scope, table);
      break;
  }
}
