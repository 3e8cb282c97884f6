// Koa, with @koa/router or koa-router. Both leave the pattern of the route that they chose on the context.
import { exportedPrototype, replace } from '../intercept.js';
import { type Library, modulesOf } from '../library.js';
import { guarded } from '../notes.js';
import { currentScope } from '../scope.js';

interface KoaContext {
  readonly method: string;
  readonly _matchedRoute?: string | RegExp;
  readonly matched?: readonly { path: string | RegExp; methods: readonly string[] }[];
}

type CreateContext = (this: object, ...args: unknown[]) => KoaContext;

/** While a router's own middleware runs, `_matchedRoute` is that middleware's pattern. */
function routeOf({ method, matched, _matchedRoute }: KoaContext): string | undefined {
  const routes = matched?.filter(({ methods }) => methods.includes(method)) ?? [];
  const route = routes.find(({ path }) => path === _matchedRoute) ?? routes[0];
  return route && `${method} ${route.path}`;
}

const naming = (create: CreateContext): CreateContext =>
  function (...args) {
    const context = create.apply(this, args);
    const { unit } = currentScope();
    if (unit?.kind === 'request') unit.name = () => guarded('Koa', () => routeOf(context));
    return context;
  };

export const koa: Library = {
  name: 'Koa',
  modules: modulesOf('koa', '>=2 <4', {
    'lib/application': (module) => replace(exportedPrototype(module, 'default'), ['createContext'], naming),
  }),
};
