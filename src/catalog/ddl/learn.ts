import type { Node } from 'libpg-query';
import { alterTable } from './alter.js';
import { createFromQuery, createTable } from './create.js';
import { drop } from './drop.js';
import { createIndex } from './keys.js';
import { move, rename } from './rename.js';
import type { DdlScope } from './scope.js';

/**
 * Does to the scope's relations what the statement did to the database. It understands CREATE, ALTER, RENAME and DROP
 * of tables, partitions, views, indexes, constraints and schemas, but nothing that a function or a DO block does.
 * Partial and expression indexes make no unique key.
 */
export function learn(node: Node, scope: DdlScope): void {
  if ('CreateStmt' in node) createTable(scope, node.CreateStmt, 'table');
  else if ('CreateForeignTableStmt' in node) createTable(scope, node.CreateForeignTableStmt.base ?? {}, 'view');
  else if ('AlterTableStmt' in node) alterTable(scope, node.AlterTableStmt);
  else if ('IndexStmt' in node) createIndex(scope, node.IndexStmt);
  else if ('RenameStmt' in node) rename(scope, node.RenameStmt);
  else if ('DropStmt' in node) drop(scope, node.DropStmt);
  else if ('ViewStmt' in node) {
    const { view, query, aliases, replace } = node.ViewStmt;
    createFromQuery(scope, { target: view, query, names: aliases, kind: 'view', replace });
  } else if ('CreateTableAsStmt' in node) {
    const { into, query, objtype, if_not_exists } = node.CreateTableAsStmt;
    const kind = objtype === 'OBJECT_MATVIEW' ? 'view' : 'table';
    createFromQuery(scope, { target: into?.rel, query, names: into?.colNames, kind, ifNotExists: if_not_exists });
  } else if ('SelectStmt' in node && node.SelectStmt.intoClause) {
    createFromQuery(scope, { target: node.SelectStmt.intoClause.rel, query: node, names: [], kind: 'table' });
  } else if ('AlterObjectSchemaStmt' in node) {
    const { relation, newschema = '' } = node.AlterObjectSchemaStmt;
    const table = scope.table(relation);
    if (table) move(scope, table, { schema: newschema, name: table.name });
  } else if ('CreateSchemaStmt' in node) {
    const { schemaname, authrole, schemaElts = [] } = node.CreateSchemaStmt;
    const schema = schemaname ?? authrole?.rolename;
    if (!schema) return;
    scope.schemas.add(schema);
    for (const element of schemaElts) learn(element, scope.within(schema));
  }
}
