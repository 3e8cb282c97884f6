// Knex, whose queries run only once they are awaited, and the migration tools.
import { field, onAssign, onUse, prototypeOf } from '../intercept.js';
import { onLoad } from '../modules.js';
import { type AsyncScope, currentScope, migrationScope, scoped, scopeHere } from '../scope.js';
import type { CallPath } from '../source/stack.js';

const PART = 'Knex';
const written = new WeakMap<object, CallPath | undefined>();

export function watchKnex(): void {
  onLoad(PART, /\/knex\/lib\/(query\/querybuilder|schema\/builder|raw)\.js$/, ({ exports }) =>
    onAssign<object>(PART, prototypeOf(exports), 'client', (builder) => written.set(builder, scopeHere('knex').path)),
  );
  onLoad(PART, /\/knex\/lib\/execution\/runner\.js$/, ({ exports }) => {
    let path: CallPath | undefined;
    const choose = (): AsyncScope => (path ? { ...currentScope(), path } : scopeHere('knex'));
    for (const method of ['run', 'stream']) {
      scoped(PART, prototypeOf(exports), [method], choose);
      onUse<{ builder: object }>(PART, prototypeOf(exports), method, ({ builder }) => {
        path = written.get(builder);
      });
    }
  });
}

export function watchMigrations(): void {
  const migrates = (file: RegExp, type: string, methods: readonly string[]): void =>
    onLoad(type, file, ({ exports }) =>
      scoped(type, prototypeOf(field(exports, type) ?? exports), methods, migrationScope),
    );
  migrates(/\/knex\/lib\/migrations\/migrate\/Migrator\.js$/, 'Migrator', ['latest', 'up', 'down', 'rollback']);
  migrates(/\/knex\/lib\/migrations\/seed\/Seeder\.js$/, 'Seeder', ['run']);
  migrates(/\/umzug\/lib\/umzug\.js$/, 'Umzug', ['up', 'down']);
}
