// Vitest. Its runner is an ES module, but keeps the current task in the worker's global state.
import vm from 'node:vm';
import { before, field, onChange, replace } from '../intercept.js';
import { inEveryRealm, type Realm, watchRealms } from '../realms.js';
import { nextId, type RunningTest } from '../scope.js';
import { forgetSpots } from '../stack.js';
import { becomeTestProcess, enterTest } from './tests.js';

interface VitestTask {
  readonly type: string;
  readonly name: string;
  readonly suite?: VitestTask;
  readonly filepath?: string;
  readonly file?: { filepath: string };
  readonly result?: { state: string; hooks?: Record<string, string>; repeatCount?: number; retryCount?: number };
}

const PART = 'Vitest';
const watched = new WeakSet<object>();

const namesOf = (task?: VitestTask): string[] => (task && !task.filepath ? [...namesOf(task.suite), task.name] : []);

function runOf(task: VitestTask): RunningTest {
  const ids = new Map<string, number>();
  return {
    // Each retry or repeat is a run of its own, or its one query would look like a loop.
    get id() {
      const attempt = `${task.result?.repeatCount ?? 0} ${task.result?.retryCount ?? 0}`;
      const id = ids.get(attempt) ?? nextId();
      ids.set(attempt, id);
      return id;
    },
    name: namesOf(task).join(' > '),
    file: task.file?.filepath,
    inSetup() {
      const { state, repeatCount, hooks } = task.result ?? {};
      // The state changes as soon as the test's function has ended, and a repeat does not set it back.
      return (state !== 'run' && !repeatCount) || Object.values(hooks ?? {}).includes('run');
    },
  };
}

function watchWorker(realm: Realm | undefined): void {
  const state = field(realm, '__vitest_worker__');
  if (typeof state !== 'object' || !state || watched.has(state)) return;
  watched.add(state);
  becomeTestProcess();
  forgetSpots();
  onChange<VitestTask | undefined>(PART, state, 'current', (task) =>
    enterTest(task?.type === 'test' ? runOf(task) : undefined),
  );
}

export function watchVitest(): void {
  if (!process.env.VITEST) return;
  let latest: WeakRef<Realm> | undefined;
  inEveryRealm((realm) => {
    latest = new WeakRef(realm);
  });
  watchRealms();
  // The state exists by the time that the worker evaluates a test file.
  replace(vm, ['runInThisContext'], (run) => before(PART, run, () => watchWorker(globalThis)));
  replace(vm, ['runInContext'], (run) => before(PART, run, () => watchWorker(latest?.deref())));
}
