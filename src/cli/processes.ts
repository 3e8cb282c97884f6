// Finds what a wrapped command started. A process group of its own would cost the command its terminal and miss
// daemons, so its processes are known by a variable that they inherit, and by descent from one that has it.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';

interface Process {
  readonly pid: number;
  readonly parent: number;
  readonly marked: boolean;
  commandLine(): string;
}

/**
 * Daemons that are meant to outlive a build. Each either takes the environment of the client that it serves, so that
 * a later run's tests reach that run's proxy, or runs no tests. A server that keeps its first environment is not here,
 * and before version 5 Gradle's does.
 */
const BUILD_DAEMON = new RegExp(
  [
    String.raw`org\.gradle\.launcher\.daemon\.bootstrap\.GradleDaemon (?![1-4]\.)`,
    String.raw`org\.jetbrains\.kotlin\.daemon\.KotlinCompileDaemon`,
    String.raw`org\.mvndaemon\.mvnd\.common\.MavenDaemon`,
    String.raw`VBCSCompiler\.(?:dll|exe)`,
    String.raw`MSBuild\.dll .*/nodemode:`,
    String.raw`/nx/src/daemon/server/start\.js`,
  ].join('|'),
);

/** Empty if the process has gone, or is another user's. */
export function readProc(pid: string, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'latin1');
  } catch {
    return '';
  }
}

export function statOf(pid: string) {
  const text = readProc(pid, 'stat');
  const fields = text.slice(text.lastIndexOf(')') + 2).split(' ');
  const [state, parent, group, , , terminalGroup] = fields;
  return { state, parent: Number(parent), inForeground: group === terminalGroup, started: Number(fields[19]) };
}

/** When a live process started, which tells it from an earlier one with its id. Only Linux says when. */
export function startOf(pid: number): string | undefined {
  if (process.platform === 'linux') {
    const { state, started } = statOf(String(pid));
    return state && state !== 'Z' ? String(started) : undefined;
  }
  try {
    process.kill(pid, 0);
    return '';
  } catch {
    return undefined;
  }
}

function listLinux(marker: string): Process[] {
  const since = statOf('self').started;
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .flatMap((pid) => {
      const { state, parent, started } = statOf(pid);
      if (state === 'Z' || !(started >= since)) return [];
      const commandLine = () => readProc(pid, 'cmdline').replaceAll('\0', ' ');
      return { pid: Number(pid), parent, marked: readProc(pid, 'environ').includes(marker), commandLine };
    });
}

function listMac(marker: string): Process[] {
  const { stdout } = spawnSync('ps', ['-xEww', '-o', 'pid=,ppid=,command='], {
    encoding: 'latin1',
    maxBuffer: 2 ** 26,
  });
  return [...(stdout ?? '').matchAll(/^ *(\d+) +(\d+) (.*)$/gm)].map(([, pid, parent, rest]) => ({
    pid: Number(pid),
    parent: Number(parent),
    marked: rest?.includes(marker) ?? false,
    // The environment follows the command.
    commandLine: () => rest?.replace(/ [A-Z_]+=.*/, '') ?? '',
  }));
}

const listProcesses = (marker: string) =>
  process.platform === 'linux' ? listLinux(marker) : process.platform === 'darwin' ? listMac(marker) : [];

/** The live processes that have `marker` in their environment or are among `known`, and their descendants, but for build daemons and theirs. */
export function findProcesses(marker: string, known: readonly number[]): number[] {
  const all = listProcesses(marker);
  const withDescendants = (roots: readonly Process[]) => {
    const family = new Set(roots);
    for (const { pid } of family) for (const other of all) if (other.parent === pid) family.add(other);
    return family;
  };
  const found = [...withDescendants(all.filter(({ pid, marked }) => marked || known.includes(pid)))];
  const spared = withDescendants(found.filter((it) => BUILD_DAEMON.test(it.commandLine())));
  return found.filter((it) => !spared.has(it)).map(({ pid }) => pid);
}

export function signalAll(pids: readonly number[], signal: NodeJS.Signals): void {
  for (const pid of pids) {
    try {
      process.kill(pid, signal);
    } catch {
      // It has ended meanwhile.
    }
  }
}

/** False only where this process is known to be a background job. */
export const inForeground = () => process.platform !== 'linux' || statOf('self').inForeground;
