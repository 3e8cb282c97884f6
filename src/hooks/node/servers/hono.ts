// Hono, behind a Node server or called by a test.
import { type Callable, field, onConstruct, replace } from '../intercept.js';
import { type Library, modulesOf } from '../library.js';
import { currentScope } from '../scope.js';
import { asUnit, type UnitKind } from '../units.js';

interface HonoRoute {
  readonly method: string;
  readonly path: string;
  readonly handler: Callable;
}

interface HonoOptions {
  readonly matchResult?: readonly [readonly (readonly [readonly [Callable, HonoRoute], unknown])[]];
}

const PART = 'Hono';
const named = new WeakSet<object>();

/** `app.request()` has no server to begin a unit. */
const direct: UnitKind<{ status: number }> = {
  kind: 'request',
  name: () => (currentScope().unit ? undefined : () => undefined),
  statusOf: ({ status }) => status,
};

/** A context is made for each request, and is given the routes that match it, middleware included. */
function nameRequest([request, options]: readonly unknown[]): void {
  const { unit } = currentScope();
  const matched = (options as HonoOptions | undefined)?.matchResult?.[0].map(([[, route]]) => route);
  // Early versions of Hono 4 give the context a request that has them.
  const routes = matched ?? (field(request, 'matchedRoutes') as readonly HonoRoute[] | undefined) ?? [];
  // Middleware takes a `next`, and is mostly for all methods.
  const route = routes.find(({ handler }) => handler.length < 2) ?? routes.find(({ method }) => method !== 'ALL');
  // A handler may call the app again, as for a part of its page. The request keeps its name then.
  if (!route || unit?.kind !== 'request' || named.has(unit)) return;
  named.add(unit);
  const name = `${field(request, 'method')} ${route.path}`;
  unit.name = () => name;
}

export const hono: Library = {
  name: PART,
  modules: modulesOf('hono', '>=4 <6', {
    'dist/(cjs/)?context': (module) => onConstruct(PART, module, 'Context', (_, args) => nameRequest(args)),
    'dist/(cjs/)?hono-base': (module) =>
      onConstruct(PART, module, 'HonoBase', (app) =>
        replace<Callable>(app, ['fetch'], (fetch) => asUnit(PART, direct, fetch)),
      ),
  }),
};
