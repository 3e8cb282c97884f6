// node:test. Its tests, suites and hooks are async resources, found here as they are made.
import { AsyncResource } from 'node:async_hooks';
import { fileURLToPath } from 'node:url';
import { before, type Callable, onAssign } from '../intercept.js';
import { nextId, type RunningTest } from '../scope.js';
import { becomeTestProcess, enterTest } from './tests.js';

interface NodeTest {
  readonly name: string;
  readonly parent?: NodeTest | null;
  readonly signal?: object;
  readonly loc?: { file?: string };
  readonly hookType?: string;
  fn?: Callable;
  getRunArgs(): { args?: readonly { signal?: object }[] } | undefined;
}

const PART = 'node:test';
const runs = new WeakMap<NodeTest, RunningTest>();
/** A hook is given only the context of its test, which shares the test's signal. */
const bySignal = new WeakMap<object, NodeTest>();
const fresh: NodeTest[] = [];

const namesOf = (test?: NodeTest | null): string[] => (test?.parent ? [...namesOf(test.parent), test.name] : []);

function runOf(test: NodeTest | undefined): RunningTest | undefined {
  if (!test?.parent || test.constructor.name !== 'Test') return undefined;
  const file = test.loc?.file?.startsWith('file:') ? fileURLToPath(test.loc.file) : test.loc?.file;
  const run = runs.get(test) ?? { id: nextId(), name: namesOf(test).join(' > '), file };
  runs.set(test, run);
  return run;
}

function start(node: NodeTest): void {
  for (const test of fresh.splice(0)) if (test.signal) bySignal.set(test.signal, test);
  if (node.constructor.name !== 'TestHook') {
    enterTest(runOf(node));
    return;
  }
  const signal = node.getRunArgs()?.args?.[0]?.signal;
  enterTest(runOf(signal && bySignal.get(signal)), 'setup');
}

export function watchNodeTest(): void {
  onAssign<NodeTest>(PART, AsyncResource.prototype, 'subtests', (node) => {
    if (typeof node.getRunArgs !== 'function' || typeof node.fn !== 'function') return;
    becomeTestProcess();
    fresh.push(node);
    node.fn = before(PART, node.fn, () => start(node));
  });
}
