// Kysely. It awaits a connection before it calls the driver, so the path is read where a query is executed.
import { exportedPrototype } from '../intercept.js';
import { type Library, modulesOf } from '../library.js';
import { finalScopeHere, migrationScope, scoped } from '../scope.js';

const PART = 'Kysely';
const MIGRATIONS = ['migrateToLatest', 'migrateTo', 'migrateUp', 'migrateDown'];

export const kysely: Library = {
  name: PART,
  signature: 'SelectQueryNode',
  modules: modulesOf('kysely', '>=0.26 <0.30', {
    'dist/(cjs/|esm/)?query-executor/query-executor-base': (module) =>
      scoped(PART, exportedPrototype(module, 'QueryExecutorBase'), ['executeQuery'], () => finalScopeHere('kysely')),
    'dist/(cjs/|esm/)?migration/migrator': (module) =>
      scoped(PART, exportedPrototype(module, 'Migrator'), MIGRATIONS, migrationScope),
  }),
};
