// Prisma over pg. The generated code makes its client's class with the runtime's `getPrismaClient`.
import { pgCallers } from '../drivers/pg.js';
import { type Callable, field, hide, replace, replaceExport, watchedClass } from '../intercept.js';
import type { Library, LoadedModule } from '../library.js';
import type { Realm } from '../loading/realms.js';
import { mappingChanged } from '../mappings.js';
import { guarded, note } from '../notes.js';
import { redirect } from '../run/variables.js';
import { type AsyncScope, bound, currentScope, scopeHere } from '../scope.js';
import { type PrismaConfig, prismaModels } from './prisma-models.js';

type PromiseFactory = (run: Callable, operation?: object) => unknown;

const PART = 'Prisma';
const FACTORY = '_createPrismaPromise';
const factories = new WeakSet<PromiseFactory>();

/** Shows `seen` each Proxy that is made, until the function that it returns is called. */
function spyOnProxies(realm: Realm, seen: (target: object, handler: ProxyHandler<object>) => void): () => void {
  const original = realm.Proxy;
  const spy = new Proxy(original, {
    construct(type, [target, handler]) {
      guarded(PART, () => seen(target, handler));
      return new type(target, handler);
    },
  });
  realm.Proxy = spy;
  return () => {
    if (realm.Proxy === spy) realm.Proxy = original;
  };
}

/** A query runs only when it is awaited, and by then the app's frame is gone. */
function placing(create: PromiseFactory): PromiseFactory {
  if (factories.has(create)) return create;
  const factory: PromiseFactory = (run, operation) => {
    // With no operation, an extension is passing on a query that has its place.
    const scope = !operation && currentScope().path ? currentScope() : guarded(PART, () => scopeHere('prisma'));
    return create(scope ? bound(scope, run) : run, operation);
  };
  factories.add(factory);
  return factory;
}

/** The queries of one tick are all sent from the scope of the first. */
function watchBatches(options: unknown): void {
  const scopes = new WeakMap<object, AsyncScope>();
  replace<(query: object) => unknown>(options, ['batchBy'], (keyOf) => (query) => {
    scopes.set(query, currentScope());
    return keyOf(query);
  });
  replace<(queries: object | object[]) => unknown>(options, ['singleLoader', 'batchLoader'], (load) => (queries) => {
    const scope = scopes.get(Array.isArray(queries) ? queries[0] : queries);
    return bound(scope ?? currentScope(), load)(queries);
  });
}

function watchClient(client: object): void {
  replace(client, [FACTORY], placing);
  watchBatches(field(field(field(client, '_requestHandler'), 'dataloader'), 'options'));
}

/** A transaction's client has a factory of its own, behind a Proxy. */
function watchTransactions(realm: Realm, prototype: object): void {
  const forTransaction = field(prototype, '_createItxClient');
  if (typeof forTransaction !== 'function') return;
  hide(prototype, '_createItxClient', function (this: object, ...args: unknown[]) {
    const stop = spyOnProxies(realm, (_, handler) =>
      replace<NonNullable<ProxyHandler<object>['get']>>(handler, ['get'], (get) => (target, name, receiver) => {
        const value = get.call(handler, target, name, receiver);
        return name === FACTORY && typeof value === 'function' ? placing(value) : value;
      }),
    );
    try {
      return forTransaction.apply(this, args);
    } finally {
      stop();
    }
  });
}

type ClientClass = new (...args: unknown[]) => object;

function watchRuntime(module: LoadedModule): void {
  replaceExport<(config: PrismaConfig) => ClientClass>(module, 'getPrismaClient', (makeClass) => (config) => {
    const type = makeClass(config);
    guarded(PART, () => watchTransactions(module.realm, type.prototype));
    return watchedClass(PART, type, (client) => {
      watchClient(client);
      mappingChanged(config, 'prisma', () => prismaModels(config));
    });
  });
}

/** The engine has connections of its own, which reach the proxy only by the variable that it reads. */
function leaveEngineAlone({ exports, realm }: LoadedModule): void {
  if (!field(exports, 'getPrismaClient')) return;
  pgCallers.unknown = true;
  redirect(realm.process.env);
  note('stepped-aside', "Prisma's Rust engine hides who calls it: use Prisma 7 with @prisma/adapter-pg");
}

export const prisma: Library = {
  name: PART,
  signature: FACTORY,
  modules: [
    {
      package: '@prisma/client',
      versions: '>=6.16 <8',
      file: 'runtime/client',
      copiedTo: /\/runtime\/client\.js$/,
      patch: watchRuntime,
    },
    {
      package: '@prisma/client',
      versions: '*',
      file: 'runtime/(library|binary)',
      copiedTo: /\/runtime\/(library|binary)\.js$/,
      patch: leaveEngineAlone,
    },
  ],
};
