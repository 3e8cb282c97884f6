// Runs a library's function as a unit of work.
import { connectForEnds, ended } from './ends.js';
import { type Callable, field } from './intercept.js';
import { guarded } from './notes.js';
import { bound, currentScope, nextId, type WorkUnit, whole } from './scope.js';
import { whereUnitBegins } from './source/stack.js';

export interface UnitKind<Result> {
  readonly kind: WorkUnit['kind'];
  /** Nothing makes the call a plain one, and no unit. */
  name(args: readonly unknown[], self: unknown): string | (() => string | undefined) | undefined;
  /** Whether a result tells of a failure. An exception always does. */
  hasFailed?(result: Result): boolean;
  /** The HTTP status of a result that is a response. */
  statusOf?(result: Result): number;
}

/** `work` must be a function whose caller handles its rejection: watching a promise marks it as handled. */
export function asUnit<Result, T extends Callable = Callable>(part: string, what: UnitKind<Result>, work: T): T {
  return new Proxy(work, {
    apply(target, self, args) {
      const name = guarded(part, () => what.name(args, self));
      if (name === undefined) return Reflect.apply(target, self, args);
      const unit: WorkUnit = { id: nextId(), kind: what.kind, name: typeof name === 'string' ? () => name : name };
      const finish = (result: unknown): void =>
        guarded(part, () =>
          ended(unit, what.hasFailed?.(result as Result) ?? false, what.statusOf?.(result as Result)),
        );
      const fail = (): void => guarded(part, () => ended(unit, true));
      // A worker may outlive the test or the fixture that started it.
      const test = what.kind === 'job' ? whole.latestTest : currentScope().test;
      guarded(part, connectForEnds);
      try {
        const result = bound({ unit, test }, whereUnitBegins)(() => Reflect.apply(target, self, args));
        // V8 follows a promise to whoever awaits it only if it has one listener, so the unit's stacks end here too.
        if (field(result, Symbol.toStringTag) === 'Promise') (result as Promise<unknown>).then(finish, fail);
        else finish(result);
        return result;
      } catch (error) {
        fail();
        throw error;
      }
    },
  });
}

/** A job's handler, as a unit. It is made to give a promise, as a queue awaits it, and it may give a lazy query. */
export function asJob<T extends Callable>(part: string, name: UnitKind<unknown>['name'], handler: T): T {
  const awaited = new Proxy(handler, {
    apply(target, self, args) {
      const result = Reflect.apply(target, self, args);
      return typeof field(result, 'then') === 'function' ? Promise.resolve(result) : result;
    },
  });
  return asUnit(part, { kind: 'job', name }, awaited);
}
