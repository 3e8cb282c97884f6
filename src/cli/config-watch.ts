// Applies the config file again whenever it is saved, for as long as `serve` runs.
import { unwatchFile, watchFile } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { loadSettings, type Overrides, type Settings } from '../gate/config/settings.js';
import type { Policy } from '../policy/policy.js';

/** Polling also sees a file that is created, is replaced by an editor, or lies in a container's mount. */
const LOOK_EVERY_MS = 250;

interface ConfigListener {
  onPolicy(policy: Policy): void;
  /** Says what of the file is not in force. It is called with nothing once all of it is again. */
  onProblem(problem: string | undefined): void;
}

/** Connections and stacks that have been seen already cannot follow a change of these keys. */
function keysThatNeedRestart(first: Settings, next: Settings): string[] {
  return [
    ...(isDeepStrictEqual(first.unwatched, next.unwatched) ? [] : ['"unwatched"']),
    ...(isDeepStrictEqual(first.policy.appCode, next.policy.appCode) ? [] : ['"appCode"']),
  ];
}

/** `first` are the settings that the run began with. Returns how to stop. */
export function watchConfig(flags: Overrides, first: Settings, listener: ConfigListener): () => void {
  let { policy } = first;
  let problem: string | undefined;

  async function reload(): Promise<string | undefined> {
    const settings = await loadSettings(flags);
    const next = { ...settings.policy, appCode: first.policy.appCode };
    if (!isDeepStrictEqual(next, policy)) listener.onPolicy(next);
    policy = next;
    const keys = keysThatNeedRestart(first, settings);
    return keys.length > 0
      ? `Restart pgsleuth to apply the change to ${keys.join(' and ')} in ${first.file}.`
      : undefined;
  }

  async function onSave(): Promise<void> {
    const now = await reload().catch((error: Error) => `${error.message} The config from before stays in force.`);
    if (now !== problem) listener.onProblem(now);
    problem = now;
  }

  watchFile(first.file, { interval: LOOK_EVERY_MS, persistent: false }, onSave);
  return () => unwatchFile(first.file, onSave);
}
