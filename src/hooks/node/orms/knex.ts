// Knex, whose queries run only once they are awaited.
import { exportedPrototype, onAssign, onUse } from '../intercept.js';
import { type Library, type LoadedModule, modulesOf } from '../library.js';
import { type AsyncScope, currentScope, migrationScope, scoped, scopeHere } from '../scope.js';
import type { CallPath } from '../source/stack.js';

const PART = 'Knex';
const written = new WeakMap<object, CallPath | undefined>();

function watchRunner(module: LoadedModule): void {
  const prototype = exportedPrototype(module, 'default');
  let path: CallPath | undefined;
  const choose = (): AsyncScope => (path ? { ...currentScope(), path } : scopeHere('knex'));
  for (const method of ['run', 'stream']) {
    scoped(PART, prototype, [method], choose);
    onUse<{ builder: object }>(PART, prototype, method, ({ builder }) => {
      path = written.get(builder);
    });
  }
}

export const knex: Library = {
  name: PART,
  modules: modulesOf('knex', '>=1 <4', {
    'lib/(query/querybuilder|schema/builder|raw)': (module) =>
      onAssign<object>(PART, exportedPrototype(module, 'default'), 'client', (builder) =>
        written.set(builder, scopeHere('knex').path),
      ),
    'lib/execution/runner': watchRunner,
    'lib/migrations/migrate/Migrator': (module) =>
      scoped(PART, exportedPrototype(module, 'Migrator'), ['latest', 'up', 'down', 'rollback'], migrationScope),
    'lib/migrations/seed/Seeder': (module) =>
      scoped(PART, exportedPrototype(module, 'default'), ['run'], migrationScope),
  }),
};
