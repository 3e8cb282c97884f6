// Jest 29 and 30, through the events of jest-circus.
import { before, type Callable, field, replace } from '../intercept.js';
import { onLoad } from '../modules.js';
import { guarded } from '../notes.js';
import { inEveryRealm, type Realm, watchRealms } from '../realms.js';
import { currentScope, nextId, type RunningTest } from '../scope.js';
import { becomeTestProcess, enterTest } from './tests.js';

interface CircusNode {
  readonly name: string;
  readonly parent?: CircusNode;
  readonly children?: readonly CircusNode[];
  readonly concurrent?: boolean;
  fn?: Callable;
}

interface CircusEvent {
  readonly name: string;
  readonly test?: CircusNode;
  readonly describeBlock?: CircusNode;
  readonly hook?: { type: string };
}

const PART = 'Jest';
const runs = new WeakMap<CircusNode, RunningTest>();
const realms: WeakRef<Realm>[] = [];

/** The root block has no name of the user's. */
const namesOf = (node?: CircusNode): string[] => (node?.parent ? [...namesOf(node.parent), node.name] : []);

function listener(realm: Realm | undefined): (event: CircusEvent) => void {
  function runOf(test: CircusNode): RunningTest {
    const state = field(field(realm, Symbol.for('$$jest-matchers-object')), 'state');
    const file = field(state, 'testPath') as string | undefined;
    const run = runs.get(test) ?? { id: nextId(), name: namesOf(test).join(' > '), file };
    runs.set(test, run);
    return run;
  }

  /** Jest 29 starts these before their events. */
  function watchConcurrent(node: CircusNode): void {
    if (node.concurrent && node.fn) node.fn = before(PART, node.fn, () => enterTest(runOf(node)));
    node.children?.forEach(watchConcurrent);
  }

  return ({ name, test, describeBlock, hook }) =>
    guarded(PART, () => {
      if (name === 'run_describe_start' && describeBlock && !describeBlock.parent) watchConcurrent(describeBlock);
      if (name === 'hook_start') enterTest(hook?.type.endsWith('Each') ? currentScope().test : undefined, 'setup');
      if (!test) return;
      if (name === 'test_fn_start') enterTest(runOf(test));
      if (['test_start', 'test_fn_success', 'test_fn_failure'].includes(name)) enterTest(runOf(test), 'setup');
      if (name === 'test_done') enterTest(undefined);
      if (name === 'test_retry') runs.delete(test);
    });
}

/** The listener must come first: only then does it run in the scope of the code that goes on to call the test. */
export function watchJest(): void {
  inEveryRealm((realm) => realms.splice(0, 1, new WeakRef(realm)));
  onLoad(PART, /\/jest-(runtime|environment-[a-z-]+)\/build\/index\.js$/, () => {
    becomeTestProcess();
    watchRealms();
  });
  onLoad(PART, /\/jest-circus\/build\/jestAdapterInit\.js$/, () => {
    const realm = realms[0]?.deref();
    const handlers = field(realm, Symbol.for('EVENT_HANDLERS'));
    if (Array.isArray(handlers)) handlers.unshift(listener(realm));
  });
  onLoad(PART, /\/jest-circus\/build\/state\.js$/, ({ exports }) => {
    const listen = listener(realms[0]?.deref());
    replace<(event: CircusEvent) => unknown>(exports, ['dispatch'], (dispatch) => (event) => {
      listen(event);
      return dispatch(event);
    });
  });
}
