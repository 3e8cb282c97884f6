// What the test runners have in common.
import { connectForEnds } from '../ends.js';
import { type AsyncScope, enter, nextId, type RunningTest, whole } from '../scope.js';
import { watchHttpClients } from '../servers/http.js';
import { templateOf } from '../source/code.js';

export interface TestTitle {
  readonly text: string;
  /** The file that declares it. */
  readonly file: string | undefined;
  /** Whether the runner is known to have put values into it. */
  readonly hasParameters?: boolean | undefined;
}

let isTestProcess = false;

/** `titles` are those of the test's suites, and then its own. */
export function newTest(titles: readonly TestTitle[], file: string | undefined): RunningTest {
  if (!isTestProcess) watchHttpClients();
  isTestProcess = true;
  connectForEnds();
  const names = titles.map(
    ({ text, file: declaredIn, hasParameters }, at) =>
      templateOf(text, declaredIn ?? file, at < titles.length - 1) ?? (hasParameters ? '…' : text),
  );
  return { id: nextId(), name: names.join(' > '), file };
}

/** The phase of a fixture, and of all that it starts, for as long as it `isRunning`. */
export const setupWhile =
  (isRunning: () => boolean): AsyncScope['phase'] =>
  () =>
    isRunning() ? 'setup' : undefined;

export function enterTest(test: RunningTest | undefined, phase?: AsyncScope['phase']): void {
  whole.latestTest = test;
  enter({ test, phase });
}
