// Playwright's test runner. Its web server is a process of its own, with a hook of its own.
import { ended } from '../ends.js';
import { type Callable, hide, replaceExport } from '../intercept.js';
import { type Library, modulesOf } from '../library.js';
import { guarded } from '../notes.js';
import { bound, type RunningTest } from '../scope.js';
import { enterTest, newTest, setupWhile } from './tests.js';

interface TestInfo {
  /** The file's name, the titles of the suites, and the test's own. */
  readonly titlePath: readonly string[];
  readonly file: string;
  readonly status: string;
  _runWithTimeout(step: { type: string; fixture?: object }, work: Callable): unknown;
}

const PART = 'Playwright';
let current: { info: TestInfo; test: RunningTest } | undefined;

/** Every hook, fixture and test function is run through one method. */
function watchSteps(info: TestInfo, test: RunningTest): void {
  const { _runWithTimeout: run } = info;
  if (typeof run !== 'function') return;
  hide(info, '_runWithTimeout', async (...[step, work]: Parameters<typeof run>) => {
    let isFixture = step.type !== 'test' || step.fixture !== undefined;
    try {
      return await run.call(info, step, bound({ test, phase: setupWhile(() => isFixture) }, work));
    } finally {
      isFixture = false;
    }
  });
}

function becameCurrent(info: TestInfo | null): void {
  if (current) ended(current.test, current.info.status !== 'passed');
  const titles = info?.titlePath.slice(1).map((text) => ({ text, file: undefined })) ?? [];
  current = info ? { info, test: newTest(titles, info.file) } : undefined;
  enterTest(current?.test);
  if (current) watchSteps(current.info, current.test);
}

export const playwright: Library = {
  name: PART,
  modules: modulesOf('playwright', '>=1.45 <2', {
    'lib/(common/)?globals': (module) =>
      replaceExport<(info: TestInfo | null) => void>(module, 'setCurrentTestInfo', (set) => (info) => {
        guarded(PART, () => becameCurrent(info));
        set(info);
      }),
  }),
};
