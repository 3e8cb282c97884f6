// What the running code belongs to. It follows `await`, timers and callbacks.
import { AsyncLocalStorage } from 'node:async_hooks';
import { before, type Callable, replace } from './intercept.js';
import { type CallPath, capturePath } from './stack.js';

export interface ServedRequest {
  readonly id: number;
  /** The route's method and pattern, once a framework has chosen one. */
  route?: () => string | undefined;
  /** Where the handler was registered. It stands in when the app has no frame on the stack. */
  handler?: CallPath | undefined;
}

export interface RunningTest {
  readonly id: number;
  readonly name: string;
  readonly file: string | undefined;
  /** For a runner that does not say when the test's own function starts. */
  readonly inSetup?: () => boolean;
}

export interface AsyncScope {
  readonly request?: ServedRequest | undefined;
  readonly test?: RunningTest | undefined;
  readonly phase?: 'setup' | 'migration' | undefined;
  /** Where the app called the library that is now at work. */
  readonly path?: CallPath | undefined;
}

const storage = new AsyncLocalStorage<AsyncScope>();
const NOTHING: AsyncScope = {};
let lastId = 0;

/** What holds for the whole process. */
export const whole: { phase?: 'setup' | 'migration'; latestTest?: RunningTest | undefined } = {};

export const nextId = (): number => ++lastId;
export const currentScope = (): AsyncScope => storage.getStore() ?? NOTHING;

/** For the rest of this callback, and all that it starts. */
export const enter = (scope: AsyncScope = NOTHING): void => storage.enterWith(scope);

/** `work`, to be run in `scope` whoever calls it. */
export const bound = <T extends Callable>(scope: AsyncScope, work: T): T =>
  (storage.run as (scope: AsyncScope, work: T) => unknown).bind(storage, scope, work) as T;

/** The current scope, with the place from which the app is calling. */
export function scopeHere(): AsyncScope {
  const scope = currentScope();
  const path = capturePath(scope.path, scope.request ?? scope.test ?? NOTHING);
  return path === scope.path ? scope : { ...scope, path };
}

/** Runs each call of these methods in the scope that `choose` gives at that time. */
export function scoped(part: string, owner: unknown, names: readonly string[], choose = scopeHere): void {
  replace(owner, names, (method) => before(part, method, () => bound(choose(), Reflect.apply)));
}

/** It has no path: a migration's own lines say more than the one that started the tool. */
export const migrationScope = (): AsyncScope => ({ ...currentScope(), phase: 'migration', path: undefined });
