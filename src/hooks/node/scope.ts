// What the running code belongs to. It follows `await`, timers and callbacks.
import { AsyncLocalStorage } from 'node:async_hooks';
import { before, type Callable, replace } from './intercept.js';
import type { Phase } from './source/packages.js';
import { pathOfPromises, tracePromises } from './source/promises.js';
import { type CallPath, capturePath } from './source/stack.js';

export interface WorkUnit {
  readonly id: number;
  readonly kind: 'request' | 'graphql' | 'job';
  /** A request has none until a framework has chosen its route. */
  name?: () => string | undefined;
  /** The path that a request asked for. It holds values, and is never sent. */
  readonly path?: () => string;
  /** Where the handler was registered. It stands in when the app has no frame on the stack. */
  handler?: CallPath | undefined;
}

export interface RunningTest {
  readonly id: number;
  readonly name: string;
  readonly file: string | undefined;
}

export interface AsyncScope {
  readonly unit?: WorkUnit | undefined;
  readonly test?: RunningTest | undefined;
  /** It is asked for each statement: what a fixture has started is the app's once that fixture has ended. */
  readonly phase?: (() => Phase | undefined) | undefined;
  /** Where the app called the library that is now at work. */
  readonly path?: CallPath | undefined;
  /** Set where none of the app's code can run before the driver, so that the stack need not be read again. */
  readonly pathIsFinal?: boolean;
}

const storage = new AsyncLocalStorage<AsyncScope>();
const NOTHING: AsyncScope = {};
let lastId = 0;

/** What holds for the whole process. */
export const whole: { phase?: Phase; latestTest?: RunningTest | undefined } = {};

export const nextId = (): number => ++lastId;
export const currentScope = (): AsyncScope => storage.getStore() ?? NOTHING;

/** For the rest of this callback, and all that it starts. */
export const enter = (scope: AsyncScope = NOTHING): void => storage.enterWith(scope);

/** `work`, to be run in `scope` whoever calls it. */
export const bound = <T extends Callable>(scope: AsyncScope, work: T): T =>
  (storage.run as (scope: AsyncScope, work: T) => unknown).bind(storage, scope, work) as T;

export const withoutPath = ({ unit, test, phase }: AsyncScope): AsyncScope => ({ unit, test, phase });

/** The current scope, with the path from which the app is calling the driver, or else this `library`. */
export function scopeHere(library?: string): AsyncScope {
  const scope = currentScope();
  if (scope.pathIsFinal) return scope;
  const owner = scope.unit ?? scope.test ?? NOTHING;
  let path = capturePath({ carried: scope.path, owner, entered: library });
  if (!path.startsInApp && path !== scope.path) {
    // A builder that the hook does not know runs its query only now that it is awaited.
    if (path.startsInThen) tracePromises();
    if (path.startsInThen || path.library) path = pathOfPromises({ owner, entered: path.library }) ?? path;
  }
  return path === scope.path ? scope : { ...scope, path };
}

export const finalScopeHere = (library?: string): AsyncScope => ({ ...scopeHere(library), pathIsFinal: true });

/** Runs each call of these methods in the scope that `choose` gives at that time. */
export function scoped(part: string, owner: unknown, names: readonly string[], choose: () => AsyncScope): void {
  replace(owner, names, (method) => before(part, method, () => bound(choose(), Reflect.apply)));
}

/** Reads the stack at each call of these methods of a library, which awaits before it calls the driver. */
export const carryPath = (library: string, owner: unknown, names: readonly string[]): void =>
  scoped(library, owner, names, () => scopeHere(library));

/** It has no path: a migration's own lines say more than the one that started the tool. */
export const migrationScope = (): AsyncScope => ({ ...withoutPath(currentScope()), phase: () => 'migration' });
