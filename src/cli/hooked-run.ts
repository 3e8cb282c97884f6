import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Engine } from '../engine/engine.js';
import type { HookNote } from '../executions/traffic.js';
import type { SharedOptions } from '../proxy/destinations.js';
import { type CommandEnding, runCommand } from './command.js';
import { followNotes } from './hook-notes.js';
import { canBeNamed, HOOKS_FOLDER, hookVariables } from './hook-variables.js';

export interface HookedRun {
  readonly engine: Engine;
  /** The options of the proxies. Hooks are off if these have no mark. */
  readonly proxies: SharedOptions;
  /** True if no upstream is known, so that the hooks lead each connection through. */
  readonly leads: boolean;
}

export interface HookedEnding extends CommandEnding {
  readonly notes: readonly HookNote[];
}

/** Rails would hand the work to a Spring daemon, which has no hook if it was started earlier. */
const NO_PRELOADER = { DISABLE_SPRING: '1' };

async function openDestinations({ engine, proxies }: HookedRun) {
  const [{ Destinations }, { openDoor }] = await Promise.all([
    import('../proxy/destinations.js'),
    import('../proxy/door.js'),
  ]);
  const destinations = new Destinations({ ...proxies, tap: engine.tap }, engine.addLogin);
  const door = await openDoor((settings) => destinations.lead(settings));
  return {
    variables: { PGSLEUTH_HOOK_DOOR: String(door.port), PGSLEUTH_HOOK_SECRET: door.secret },
    close(): Promise<void> {
      door.close();
      return destinations.close();
    },
  };
}

function copyOfHooks(scratch: string): string {
  const folder = join(scratch, 'hooks');
  cpSync(HOOKS_FOLDER, folder, { recursive: true });
  return folder;
}

/** Runs a command with the hooks loaded. When it returns, the engine has all that they sent or led through. */
export async function runHooked(
  command: readonly string[],
  given: NodeJS.ProcessEnv,
  run: HookedRun,
): Promise<HookedEnding> {
  // Those of a run around this one would lead connections past this one's proxy.
  const env = Object.fromEntries(Object.entries(given).filter(([name]) => !name.startsWith('PGSLEUTH_HOOK_')));
  if (!run.proxies.mark) return { ...(await runCommand(command, env)), notes: [] };

  let scratch: string | undefined;
  let notes: ReturnType<typeof followNotes> | undefined;
  let folder = HOOKS_FOLDER;
  try {
    scratch = mkdtempSync(join(tmpdir(), 'pgsleuth-'));
    if (!canBeNamed(folder)) folder = copyOfHooks(scratch);
    notes = followNotes(join(scratch, 'notes'), run.engine.addNote);
    env.PGSLEUTH_HOOK_NOTES = join(scratch, 'notes');
  } catch {
    // A container's files may be read-only. The hooks work without their notes.
  }
  const destinations = run.leads ? await openDestinations(run) : undefined;
  try {
    const hooks = canBeNamed(folder) ? hookVariables(folder, env) : {};
    const ending = await runCommand(command, { ...NO_PRELOADER, ...env, ...hooks, ...destinations?.variables });
    return { ...ending, notes: notes?.finish() ?? [] };
  } finally {
    await destinations?.close();
    if (scratch) rmSync(scratch, { recursive: true, force: true });
  }
}
