import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Engine } from '../engine/engine.js';
import type { HookNote } from '../executions/traffic.js';
import type { Destinations } from '../proxy/destinations.js';
import { openDoor } from '../proxy/door.js';
import { type CommandEnding, runCommand } from './command.js';
import { followNotes } from './hook-notes.js';
import { canBeNamed, HOOKS_FOLDER, hookLoaders, hookVariables } from './hook-variables.js';

export interface HookedRun {
  readonly engine: Engine;
  readonly destinations: Destinations;
  /** What hooks know the proxies by. Hooks are off without it. */
  readonly mark: string | undefined;
  /** pgsleuth's own variables, which hooks hand on to a process that has lost them. */
  readonly variables: Readonly<Record<string, string>>;
}

export interface HookedEnding extends CommandEnding {
  readonly notes: readonly HookNote[];
}

function copyOfHooks(scratch: string): string {
  const folder = join(scratch, 'hooks');
  cpSync(HOOKS_FOLDER, folder, { recursive: true });
  return folder;
}

/** Runs a command with the hooks loaded, and the door open to them. */
export async function runHooked(
  command: readonly string[],
  given: NodeJS.ProcessEnv,
  run: HookedRun,
): Promise<HookedEnding> {
  // Those of a run around this one would lead connections past this one's proxy.
  const env = Object.fromEntries(Object.entries(given).filter(([name]) => !name.startsWith('PGSLEUTH_HOOK_')));
  if (!run.mark) return { ...(await runCommand(command, { ...env, ...run.variables })), notes: [] };

  const door = await openDoor((settings) => run.destinations.lead(settings), run.engine.tap);
  const variables: Record<string, string> = {
    ...run.variables,
    // Rails would hand the work to a Spring daemon, which has no hook if it was started earlier.
    DISABLE_SPRING: env.DISABLE_SPRING ?? '1',
    PGSLEUTH_HOOK_DOOR: String(door.port),
    PGSLEUTH_HOOK_SECRET: door.secret,
  };
  let scratch: string | undefined;
  let notes: ReturnType<typeof followNotes> | undefined;
  let folder = HOOKS_FOLDER;
  try {
    scratch = mkdtempSync(join(tmpdir(), 'pgsleuth-'));
    if (!canBeNamed(folder)) folder = copyOfHooks(scratch);
    const files = { PGSLEUTH_HOOK_NOTES: join(scratch, 'notes'), PGSLEUTH_HOOK_RUN: join(scratch, 'run.json') };
    const loaders = canBeNamed(folder) ? hookLoaders(folder) : [];
    const description = { variables: { ...variables, ...files }, loaders, redirects: [] };
    writeFileSync(files.PGSLEUTH_HOOK_RUN, JSON.stringify(description), { mode: 0o600 });
    notes = followNotes(files.PGSLEUTH_HOOK_NOTES, (note) => run.engine.addEvent({ kind: 'hook-note', note }));
    Object.assign(variables, files);
  } catch {
    // A container's files may be read-only. The hooks work without these two.
  }
  try {
    const hooks = canBeNamed(folder) ? hookVariables(folder, env) : {};
    const ending = await runCommand(command, { ...env, ...hooks, ...variables });
    return { ...ending, notes: notes?.finish() ?? [] };
  } finally {
    await door.close();
    if (scratch) rmSync(scratch, { recursive: true, force: true });
  }
}
