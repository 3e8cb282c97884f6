// node:test. Its tests, suites and hooks are async resources, found here as they are made.
import { AsyncResource } from 'node:async_hooks';
import { ended } from '../ends.js';
import { before, type Callable, hide, onAssign } from '../intercept.js';
import type { Library } from '../library.js';
import { guarded } from '../notes.js';
import type { RunningTest } from '../scope.js';
import { toPath } from '../source/source-maps.js';
import { enterTest, newTest, setupWhile, type TestTitle } from './tests.js';

interface NodeTest {
  readonly name: string;
  readonly parent?: NodeTest | null;
  readonly signal?: object;
  readonly loc?: { file?: string };
  readonly passed?: boolean;
  readonly skipped?: boolean;
  fn?: Callable;
  run(...args: unknown[]): unknown;
  getRunArgs(): { args?: readonly { signal?: object }[] } | undefined;
}

const PART = 'node:test';
const runs = new WeakMap<NodeTest, RunningTest>();
/** A hook is given only the context of its test, which shares the test's signal. */
const bySignal = new WeakMap<object, NodeTest>();
const fresh: NodeTest[] = [];

const fileOf = ({ loc }: NodeTest): string | undefined => loc?.file && toPath(loc.file);

const titlesOf = (test?: NodeTest | null): TestTitle[] =>
  test?.parent ? [...titlesOf(test.parent), { text: test.name, file: fileOf(test) }] : [];

function runOf(test: NodeTest | undefined): RunningTest | undefined {
  if (!test?.parent || test.constructor.name !== 'Test') return undefined;
  const run = runs.get(test) ?? newTest(titlesOf(test), fileOf(test));
  runs.set(test, run);
  return run;
}

function watchNode(node: NodeTest): void {
  if (typeof node.getRunArgs !== 'function' || typeof node.fn !== 'function') return;
  const { run } = node;
  let underWay = 0;
  fresh.push(node);

  node.fn = before(PART, node.fn, () => {
    for (const test of fresh.splice(0)) if (test.signal) bySignal.set(test.signal, test);
    if (node.constructor.name !== 'TestHook') return enterTest(runOf(node));
    const signal = node.getRunArgs()?.args?.[0]?.signal;
    enterTest(
      runOf(signal && bySignal.get(signal)),
      setupWhile(() => underWay > 0),
    );
  });

  function finished(): void {
    underWay--;
    const test = runs.get(node);
    if (test) guarded(PART, () => ended(test, !node.passed || Boolean(node.skipped)));
  }
  hide(node, 'run', (...args: unknown[]) => {
    underWay++;
    const result = run.apply(node, args);
    Promise.resolve(result).then(finished, finished);
    return result;
  });
}

export const nodeTest: Library = {
  name: PART,
  start: () => onAssign<NodeTest>(PART, AsyncResource.prototype, 'subtests', watchNode),
};
