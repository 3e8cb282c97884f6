// What the hook could not do, for the summary of the run.
import fs from 'node:fs';
import { runVariable } from './run/description.js';

const { appendFileSync } = fs;
export const notesFile = runVariable('PGSLEUTH_HOOK_NOTES');

/** Loads a built-in module or a part of the hook that few processes need. */
export const ownRequire = <T>(name: string): T => module.require(name);

const written = new Set<string>();

export function note(kind: 'unseen' | 'other-database' | 'stepped-aside', detail: string, server?: string): void {
  const line = `${JSON.stringify({ runtime: 'node', kind, detail, server })}\n`;
  if (!notesFile || written.has(line)) return;
  written.add(line);
  try {
    appendFileSync(notesFile, line);
  } catch {
    // The run has ended, and its file is gone.
  }
}

/** Runs the hook's own code, whose faults must not reach the app. An error's message may hold a value, and is left out. */
export function guarded<T>(part: string, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    note('stepped-aside', `${part} did not work as the hook expects (${(error as Error | undefined)?.name})`);
    return undefined;
  }
}
