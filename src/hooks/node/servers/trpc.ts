// tRPC. One HTTP request may hold a batch of calls, and each is a unit that is named by its procedure.
import { type Callable, field, hide } from '../intercept.js';
import { type Library, type LoadedModule, modulesOf } from '../library.js';
import { guarded } from '../notes.js';
import { currentScope } from '../scope.js';
import { asUnit, type UnitKind } from '../units.js';

interface TrpcRoot {
  procedure: { use(middleware: Callable): TrpcRoot['procedure'] };
}

const PART = 'tRPC';

const call: UnitKind<{ ok: boolean }> = {
  kind: 'request',
  name([options]) {
    const { path, type } = options as { path: string; type: string };
    const { unit, test } = currentScope();
    // The app may call procedures itself, as from a page. If it does that in a loop, the loop is the page's.
    const isClients = unit
      ? unit
          .path?.()
          .split(/[/,]|%2C/i)
          .includes(path)
      : test !== undefined;
    return isClients ? `${type === 'mutation' ? 'POST' : 'GET'} /${path}` : undefined;
  },
  hasFailed: ({ ok }) => !ok,
};

/** Every procedure is built from its root's `procedure`, so a middleware there comes before all others. */
function watchRoots({ exports }: LoadedModule): void {
  const prototype = Object.getPrototypeOf(field(exports, 'initTRPC'));
  const { create } = prototype;
  const middleware = asUnit(PART, call, ({ next }: { next(): unknown }) => next());
  hide(prototype, 'create', function (this: object, ...args: unknown[]) {
    const root: TrpcRoot = create.apply(this, args);
    guarded(PART, () => (root.procedure = root.procedure.use(middleware)));
    return root;
  });
}

export const trpc: Library = {
  name: PART,
  modules: modulesOf('@trpc/server', '>=10 <12', { 'dist/index': watchRoots }),
};
