import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { HookNote } from '../executions/traffic.js';
import { commandWithGrants, grantsFor, optionsWithGrants } from '../hooks/node/run/node-options.js';
import type { Destinations } from '../proxy/destinations.js';
import { openDoor } from '../proxy/door.js';
import type { Tap } from '../proxy/tap.js';
import { goLoading } from './go-loader.js';
import { followNotes } from './hook-notes.js';
import { canBeNamed, HOOKS_FOLDER, hookLoaders, type Loader, loadingVariables } from './hook-variables.js';
import { phpLoaders, phpVariables } from './php-loader.js';
import type { Redirect } from './redirects.js';

export interface HookedRun {
  readonly tap: Tap;
  readonly destinations: Destinations;
  /** A container's files may be read-only. Hooks then work without their notes and the run's description. */
  readonly scratch: string | undefined;
  /** pgsleuth's own variables, which hooks hand on to a process that has lost them. */
  readonly variables: Readonly<Record<string, string>>;
  readonly redirects: readonly Redirect[];
  /** Whether a note is worth keeping. */
  counts(note: HookNote): boolean;
  onNote(note: HookNote): void;
}

export interface Hooks {
  /** What to add to the command's environment. */
  readonly variables: Readonly<Record<string, string>>;
  readonly loaders: readonly Loader[];
  /** The command, with what the hook needs if it turns Node's permission model on. */
  permit(command: readonly string[]): readonly string[];
  /** Call when the command has ended. It closes the door, and gives the hooks' notes. */
  finish(): Promise<HookNote[]>;
}

/** The built hooks, or a copy of them if no variable could name their path. */
function hooksFolder(scratch: string | undefined): string | undefined {
  if (canBeNamed(HOOKS_FOLDER)) return HOOKS_FOLDER;
  if (!scratch || !canBeNamed(scratch)) return undefined;
  cpSync(HOOKS_FOLDER, join(scratch, 'hooks'), { recursive: true });
  return join(scratch, 'hooks');
}

/** Opens the door, and writes the files through which a command's hooks know their run. */
export async function prepareHooks(env: NodeJS.ProcessEnv, run: HookedRun): Promise<Hooks> {
  const { scratch, redirects } = run;
  const folder = hooksFolder(scratch);
  const door = await openDoor((settings) => run.destinations.lead(settings), run.tap);
  const setup = folder && scratch ? { hooks: folder, scratch, env } : undefined;
  const go = setup && goLoading(setup);
  const variables = {
    ...run.variables,
    ...go?.variables,
    // Rails would hand the work to a Spring daemon, which has no hook if it was started earlier.
    DISABLE_SPRING: env.DISABLE_SPRING ?? '1',
    PGSLEUTH_HOOK_DOOR: String(door.port),
    PGSLEUTH_HOOK_SECRET: door.secret,
    ...(scratch && { PGSLEUTH_HOOK_NOTES: join(scratch, 'notes'), PGSLEUTH_HOOK_RUN: join(scratch, 'run.json') }),
  };
  const { PGSLEUTH_HOOK_NOTES: notesFile, PGSLEUTH_HOOK_RUN: runFile } = variables;
  const loaders = folder ? hookLoaders(folder, runFile) : [];
  if (setup) loaders.push(...(go?.loaders ?? []), ...phpLoaders(setup));
  if (runFile) writeFileSync(runFile, JSON.stringify({ variables, loaders, redirects }), { mode: 0o600 });
  const notes = notesFile ? followNotes(notesFile, run.counts, run.onNote) : undefined;
  const loading = loadingVariables(loaders, env);
  const grants = folder ? grantsFor(join(folder, 'node'), runFile, notesFile) : [];
  if (loading.NODE_OPTIONS) loading.NODE_OPTIONS = optionsWithGrants(loading.NODE_OPTIONS, grants);
  return {
    variables: { ...loading, ...variables, ...(setup && phpVariables(setup)) },
    permit: (command) => commandWithGrants(command, grants),
    loaders,
    async finish() {
      await door.close();
      return notes?.finish() ?? [];
    },
  };
}
