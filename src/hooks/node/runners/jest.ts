// Jest 29 and 30, through the events of jest-circus.
import { ended } from '../ends.js';
import { before, type Callable, field, replace } from '../intercept.js';
import { type Library, modulesOf } from '../library.js';
import { newestRealm, type Realm, watchRealms } from '../loading/realms.js';
import { guarded } from '../notes.js';
import { currentScope, type RunningTest } from '../scope.js';
import { packageOf } from '../source/packages.js';
import { callSites } from '../source/stack.js';
import { enterTest, newTest, setupWhile, type TestTitle } from './tests.js';

interface CircusNode {
  readonly name: string;
  readonly parent?: CircusNode;
  readonly children?: readonly CircusNode[];
  readonly concurrent?: boolean;
  readonly errors?: readonly unknown[];
  fn?: Callable;
}

interface CircusEvent {
  readonly name: string;
  readonly test?: CircusNode;
  readonly describeBlock?: CircusNode;
  readonly hook?: { type: string };
  readonly testName?: string;
  readonly blockName?: string;
}

const PART = 'Jest';
const VERSIONS = '>=27 <31';
const runs = new WeakMap<CircusNode, RunningTest>();

/** A suite that several test files share is declared in a file of its own. */
const declarations = new Map<string, TestTitle>();

function declared(text: string): void {
  const files = callSites().flatMap((site) => site.getFileName() ?? []);
  const caller = files.findIndex((file) => file !== __filename && !file.startsWith('node:') && !packageOf(file));
  const hasParameters = files.slice(0, caller).some((file) => packageOf(file)?.name === 'jest-each');
  declarations.set(text, { text, file: files[caller], hasParameters });
}

/** The root block has no name of the user's. */
const titlesOf = (node?: CircusNode): TestTitle[] =>
  node?.parent ? [...titlesOf(node.parent), declarations.get(node.name) ?? { text: node.name, file: undefined }] : [];

function listener(realm: Realm | undefined): (event: CircusEvent) => void {
  const hooksUnderWay = new Map<object, number>();
  declarations.clear();

  function runOf(test: CircusNode): RunningTest {
    const state = field(field(realm, Symbol.for('$$jest-matchers-object')), 'state');
    const file = field(state, 'testPath') as string | undefined;
    const run = runs.get(test) ?? newTest(titlesOf(test), file);
    runs.set(test, run);
    return run;
  }

  /** Jest 29 starts these before their events. */
  function watchConcurrent(node: CircusNode): void {
    if (node.concurrent && node.fn) node.fn = before(PART, node.fn, () => enterTest(runOf(node)));
    node.children?.forEach(watchConcurrent);
  }

  function followHook(event: string, hook: { type: string }): void {
    hooksUnderWay.set(hook, (hooksUnderWay.get(hook) ?? 0) + (event === 'hook_start' ? 1 : -1));
    const test = hook.type.endsWith('Each') ? currentScope().test : undefined;
    enterTest(test, event === 'hook_start' ? setupWhile(() => Boolean(hooksUnderWay.get(hook))) : undefined);
  }

  return ({ name, test, describeBlock, hook, testName, blockName }) =>
    guarded(PART, () => {
      if (name === 'add_test' || name === 'start_describe_definition') declared(String(testName ?? blockName));
      if (name === 'run_describe_start' && describeBlock && !describeBlock.parent) watchConcurrent(describeBlock);
      if (hook && name.startsWith('hook_')) followHook(name, hook);
      if (!test) return;
      if (name === 'test_start' || name.startsWith('test_fn_')) enterTest(runOf(test));
      if (['test_done', 'test_skip', 'test_todo'].includes(name)) {
        ended(runOf(test), name !== 'test_done' || Boolean(test.errors?.length));
        enterTest(undefined);
      }
      if (name === 'test_retry') runs.delete(test);
    });
}

/** The listener must come first: only then does it run in the scope of the code that goes on to call the test. */
export const jest: Library = {
  name: PART,
  modules: [
    ...['jest-runtime', 'jest-environment-node', 'jest-environment-jsdom'].flatMap((name) =>
      modulesOf(name, VERSIONS, { 'build/index': watchRealms }),
    ),
    ...modulesOf('jest-circus', VERSIONS, {
      // Version 30.
      'build/jestAdapterInit'() {
        const handlers = field(newestRealm(), Symbol.for('EVENT_HANDLERS'));
        if (Array.isArray(handlers)) handlers.unshift(listener(newestRealm()));
      },
      'build/state'({ exports }) {
        const listen = listener(newestRealm());
        replace<(event: CircusEvent) => unknown>(exports, ['dispatch', 'dispatchSync'], (dispatch) => (event) => {
          listen(event);
          return dispatch(event);
        });
      },
    }),
  ],
};
