// What the test runners have in common.
import { enter, type RunningTest, whole } from '../scope.js';
import { watchHttpClients } from '../servers/http.js';

/** From now on, whatever runs outside a test is set-up. */
export function becomeTestProcess(): void {
  if (whole.phase === 'setup') return;
  whole.phase = 'setup';
  watchHttpClients();
}

export function enterTest(test: RunningTest | undefined, phase?: 'setup'): void {
  whole.latestTest = test;
  enter({ test, phase });
}
