// Mocha. Its tests and hooks are runnables, which are run one at a time.
import { ended } from '../ends.js';
import { exportedPrototype, replace } from '../intercept.js';
import { type Library, modulesOf } from '../library.js';
import { guarded } from '../notes.js';
import type { RunningTest } from '../scope.js';
import { enterTest, newTest, setupWhile } from './tests.js';

interface Runnable {
  readonly type: string;
  readonly title: string;
  readonly file?: string;
  readonly pending?: boolean;
  readonly ctx?: { currentTest?: Runnable };
  titlePath(): readonly string[];
}

type Run = (this: Runnable, done: (error?: unknown) => void) => unknown;

const PART = 'Mocha';
/** A retry is a new runnable, and so a run of its own. */
const runs = new WeakMap<Runnable, RunningTest>();

function runOf(test: Runnable): RunningTest {
  const titles = test.titlePath().map((text) => ({ text, file: undefined }));
  const run = runs.get(test) ?? newTest(titles, test.file);
  runs.set(test, run);
  return run;
}

function begin(runnable: Runnable): (error: unknown) => void {
  let isRunning = true;
  const isTest = runnable.type === 'test';
  const owner = isTest ? runnable : /^"\w+ each"/.test(runnable.title) ? runnable.ctx?.currentTest : undefined;
  const test = owner && runOf(owner);
  enterTest(test, isTest ? undefined : setupWhile(() => isRunning));
  return (error) => {
    isRunning = false;
    if (isTest && test) ended(test, Boolean(error || runnable.pending));
    enterTest(undefined);
  };
}

const following = (run: Run): Run =>
  function (done) {
    const finish = guarded(PART, () => begin(this));
    return run.call(this, (...outcome) => {
      guarded(PART, () => finish?.(outcome[0]));
      done(...outcome);
    });
  };

export const mocha: Library = {
  name: PART,
  modules: modulesOf('mocha', '>=10 <13', {
    'lib/runnable': (module) =>
      replace(exportedPrototype(module, 'Runnable') ?? exportedPrototype(module, 'default'), ['run'], following),
  }),
};
