// Drizzle. A query runs only when it is awaited, and by then the app's frame is gone. So its path is read where the app
// begins to build it, and is handed on from builder to builder.
import { type Callable, exportedPrototype, field, hide, replace } from '../intercept.js';
import { type Library, type LoadedModule, modulesOf } from '../library.js';
import { mappingChanged } from '../mappings.js';
import { guarded } from '../notes.js';
import { bound, currentScope, migrationScope, scoped, scopeHere } from '../scope.js';
import type { CallPath } from '../source/stack.js';
import { type DrizzleSchema, drizzleModels } from './drizzle-models.js';

const PART = 'Drizzle';
const STARTS = ['select', 'selectDistinct', 'selectDistinctOn', 'insert', 'update', 'delete'];
/** The methods that give the next builder, until one of them gives a query that can be awaited. */
const STEPS = [...STARTS, 'from', 'values', 'set'];

function follow<T>(builder: T, path: CallPath | undefined): T {
  if (typeof builder !== 'object' || !builder || !path) return builder;
  const isQuery = typeof field(builder, 'then') === 'function';
  const pathIsFinal = typeof field(builder, 'execute') === 'function';
  for (const name of isQuery ? [pathIsFinal ? 'execute' : 'then'] : STEPS) {
    const method = field(builder, name) as Callable;
    if (typeof method !== 'function') continue;
    const followed = function (this: unknown, ...args: unknown[]): unknown {
      if (!isQuery) return follow(Reflect.apply(method, this, args), path);
      return bound({ ...currentScope(), path, pathIsFinal }, Reflect.apply)(method, this, args);
    };
    if (Object.hasOwn(builder, name)) Reflect.set(builder, name, followed);
    else hide(builder, name, followed);
  }
  return builder;
}

const schemas = new WeakSet<object>();

/** A database keeps its schema under `_`, and the builder of a relational query has it as its own. */
function readModels(owner: unknown): void {
  const { schema, fullSchema } = (field(owner, '_') ?? owner) as Partial<DrizzleSchema>;
  if (!schema || !fullSchema || schemas.has(schema)) return;
  schemas.add(schema);
  const casing = field(field(owner, 'dialect'), 'casing') as DrizzleSchema['casing'];
  mappingChanged(schema, 'drizzle', () => drizzleModels({ schema, fullSchema, casing }));
}

/** Follows what these methods give, in each class of the module that has them. */
const following = (names: readonly string[]) => (module: LoadedModule) => {
  for (const type of Object.keys(module.exports as object)) {
    replace<Callable>(
      exportedPrototype(module, type),
      names,
      (method) =>
        function (this: unknown, ...args) {
          const builder = method.apply(this, args);
          guarded(PART, () => follow(builder, scopeHere('drizzle').path));
          guarded(PART, () => readModels(this));
          return builder;
        },
    );
  }
};

export const drizzle: Library = {
  name: PART,
  signature: 'drizzle:entityKind',
  modules: modulesOf('drizzle-orm', '>=0.30 <2', {
    'pg-core/(async/)?db': following([...STARTS, 'with', 'execute', '$count', 'refreshMaterializedView']),
    'pg-core/query-builders/_?query': following(['findMany', 'findFirst']),
    'pg-core/dialect': (module) => scoped(PART, exportedPrototype(module, 'PgDialect'), ['migrate'], migrationScope),
  }),
};
