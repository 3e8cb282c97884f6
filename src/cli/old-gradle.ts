// A Gradle daemon takes each client's environment, and so reports to the current run. Before Gradle 5 it cannot on a
// newer Java, and hands its tests the environment that it started with.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findRunning } from './processes.js';

const OLD_DAEMON = /org\.gradle\.launcher\.daemon\.bootstrap\.GradleDaemon [1-4]\./;

function scratchFolder(): string | undefined {
  try {
    return mkdtempSync(join(tmpdir(), 'pgsleuth-'));
  } catch {
    return undefined;
  }
}

/** Keeps the command from such daemons. `finish` gives a warning if it has left one behind. */
export function avoidOldGradle(env: NodeJS.ProcessEnv, marker: string) {
  const isRunning = findRunning(OLD_DAEMON).length > 0;
  // `--daemon` outranks the first option. It then finds no daemon listed, and the one that it starts soon ends.
  const registry = isRunning ? scratchFolder() : undefined;
  const options = [
    env.GRADLE_OPTS,
    '-Dorg.gradle.daemon=false',
    registry && `"-Dorg.gradle.daemon.registry.base=${registry}" -Dorg.gradle.daemon.idletimeout=10000`,
  ];
  return {
    variables: isRunning ? { GRADLE_OPTS: options.filter(Boolean).join(' ') } : {},
    finish(): string | undefined {
      if (registry) rmSync(registry, { recursive: true, force: true });
      if (isRunning || findRunning(OLD_DAEMON, marker).length === 0) return undefined;
      return 'A daemon of Gradle 4 or older keeps the database settings of this run. Run "gradle --stop" before a build without pgsleuth.';
    },
  };
}
