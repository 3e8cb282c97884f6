// Prisma over pg. Its runtime may be an ES module, which the hook cannot patch as it loads. The generated code gives
// its config a `compilerWasm`, a new client reads that config, and the client then wraps itself in a Proxy.
import { pgCallers } from '../drivers/pg.js';
import { type Callable, field, hide, onAssign, replace } from '../intercept.js';
import { mappingChanged } from '../mappings.js';
import { onLoad } from '../modules.js';
import { guarded, note } from '../notes.js';
import { inEveryRealm, type Realm } from '../realms.js';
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

function watchClient(realm: Realm, client: object): void {
  replace(client, [FACTORY], placing);
  watchBatches(field(field(field(client, '_requestHandler'), 'dataloader'), 'options'));

  // A transaction's client has a factory of its own, behind a Proxy.
  const prototype = Object.getPrototypeOf(client);
  const forTransaction = prototype._createItxClient;
  if (typeof forTransaction !== 'function' || factories.has(forTransaction)) return;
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
  factories.add(prototype._createItxClient);
}

function watchConfig(realm: Realm, config: PrismaConfig): void {
  let schema = config.inlineSchema;
  if (typeof schema !== 'string') return;
  let stop: (() => void) | undefined;
  const end = (): void => {
    stop?.();
    stop = undefined;
  };
  function expectClient(): void {
    stop ??= spyOnProxies(realm, (target) => {
      if (!Object.hasOwn(target, FACTORY)) return;
      end();
      watchClient(realm, target);
      const { runtimeDataModel } = config;
      mappingChanged(config, 'prisma', () => prismaModels({ inlineSchema: schema, runtimeDataModel }));
    });
    void Promise.resolve().then(end);
  }
  Object.defineProperty(config, 'inlineSchema', {
    get() {
      guarded(PART, expectClient);
      return schema;
    },
    set(text: string) {
      schema = text;
    },
  });
}

export function watchPrisma(): void {
  inEveryRealm((realm) =>
    onAssign<PrismaConfig>(PART, realm.Object.prototype, 'compilerWasm', (config) => watchConfig(realm, config)),
  );
  onLoad(PART, /\/@prisma\/client\/runtime\/library\.js$/, () => {
    pgCallers.unknown = true;
    note('stepped-aside', "Prisma's Rust engine hides who calls it: use Prisma 7 with @prisma/adapter-pg");
  });
}
