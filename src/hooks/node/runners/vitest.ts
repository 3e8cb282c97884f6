// Vitest. Its runner is an ES module, but keeps the current task in the worker's global state.
import vm from 'node:vm';
import { ended } from '../ends.js';
import { before, field, onChange, replace } from '../intercept.js';
import { type Library, modulesOf } from '../library.js';
import { inspectBundle } from '../loading/bundles.js';
import { newestRealm, type Realm, watchRealms } from '../loading/realms.js';
import { type RunningTest, whole } from '../scope.js';
import { enterTest, newTest, setupWhile, type TestTitle } from './tests.js';

interface VitestTask {
  readonly type: string;
  readonly name: string;
  readonly each?: boolean;
  readonly suite?: VitestTask;
  readonly filepath?: string;
  readonly file?: { filepath: string };
  readonly setupDuration?: number;
  readonly result?: { state: string; duration?: number; hooks?: Record<string, string>; repeatCount?: number };
}

const PART = 'Vitest';
const watched = new WeakSet<object>();
const running = new Map<VitestTask, RunningTest>();

const titlesOf = (task?: VitestTask): TestTitle[] =>
  task && !task.filepath
    ? [...titlesOf(task.suite), { text: task.name, file: undefined, hasParameters: task.each }]
    : [];

function inFixture({ type, result, filepath, setupDuration }: VitestTask): boolean {
  // A file has no result while it is loaded. That begins with the `setupFiles`, whose time it then records.
  if (!result) return filepath !== undefined && setupDuration === undefined;
  if (Object.values(result.hooks ?? {}).includes('run')) return true;
  // A test's state changes as soon as its function has ended, and a repeat does not set it back.
  return type === 'test' && result.state !== 'run' && !result.repeatCount && result.duration === undefined;
}

/** Each retry or repeat is a run of its own, or its one query would look like a loop. */
function watchAttempts(task: VitestTask): void {
  let isFirst = true;
  const begin = (): void => {
    const earlier = running.get(task);
    if (earlier) ended(earlier, task.result?.state !== 'pass');
    running.set(task, newTest(titlesOf(task), task.file?.filepath));
    enterTest(
      running.get(task),
      setupWhile(() => inFixture(task)),
    );
  };
  begin();
  onChange<object | undefined>(PART, task, 'result', (result) => {
    if (!result || !isFirst) return;
    // The runner sets this just before each attempt.
    onChange(PART, result, 'repeatCount', () => {
      if (!isFirst) begin();
      isFirst = false;
    });
  });
}

function becameCurrent(task: VitestTask | undefined): void {
  for (const [{ result }, test] of running) if (result?.duration !== undefined) ended(test, result.state !== 'pass');
  for (const other of running.keys()) if (other.result?.duration !== undefined) running.delete(other);
  if (task?.type === 'test') watchAttempts(task);
  else enterTest(undefined, task && setupWhile(() => inFixture(task)));
}

function watchWorker(realm: Realm | undefined): void {
  const state = field(realm, '__vitest_worker__');
  if (typeof state !== 'object' || !state || watched.has(state)) return;
  watched.add(state);
  onChange(PART, state, 'current', becameCurrent);
  const file = field(state, 'current') as VitestTask | undefined;
  if (file) becameCurrent(file);
}

function start(): void {
  // The main process runs none of the user's code but the config and the global set-up.
  if (/[\\/]vitest(\.mjs)?$/.test(process.argv[1] ?? '')) whole.phase = 'setup';
  if (!process.env.VITEST) return;
  watchRealms();
  // The state exists by the time that the worker evaluates a test file.
  replace(vm, ['runInThisContext'], (run) => before(PART, run, () => watchWorker(globalThis)));
  replace(vm, ['runInContext'], (run) => before(PART, run, () => watchWorker(newestRealm())));
  // The code of a package that Vitest inlines is evaluated here, and is never loaded as a module.
  replace<typeof vm.runInThisContext>(
    vm,
    ['runInThisContext'],
    (run) =>
      (code, ...rest) =>
        run(inspectBundle(code), ...rest),
  );
}

export const vitest: Library = {
  name: PART,
  start,
  // Nothing in it is patched, but its version is checked.
  modules: modulesOf('vitest', '>=1 <6', { 'dist/cli': () => {} }),
};
