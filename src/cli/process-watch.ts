// A script may overwrite the variable that loads a hook, and a driver may have no hook at all. Nothing in such a process
// can tell us of its connections, so on Linux they are looked up in /proc while the command runs.
import { readdirSync, readlinkSync } from 'node:fs';
import { basename } from 'node:path';
import type { Address } from '../proxy/address.js';
import { hasSocketTable, localPostgresPorts, tcpSockets } from '../proxy/socket-table.js';
import type { Loader } from './hook-variables.js';
import { readProc, statOf } from './processes.js';

/** One of the command's programs, as far as it was seen. */
export interface Program {
  readonly name: string;
  /** True for a language's runtime or a test binary, as opposed to a tool. */
  readonly runsAppCode: boolean;
  /** Why it has no hook, where its runtime has one. */
  readonly lostHook?: string;
  /** The other ends of its TCP connections, by `host port`. `isPostgres` is set if this machine showed that it is. */
  readonly peers: Map<string, Address & { readonly isPostgres: boolean }>;
  readonly listensOn: Set<number>;
}

interface Watched {
  readonly since: number;
  nextLook: number;
  executable?: string;
  program?: Program;
  /** The inodes of its sockets at the last look, each with the number of looks that have found it. */
  sockets: Map<string, number>;
}

const LOADED_BY: readonly (readonly [RegExp, string])[] = [
  [/^(?:python|pypy)[\d.]*t?$/, 'PYTHONPATH'],
  [/^node(?:js)?$/, 'NODE_OPTIONS'],
  [/^ruby[\d.]*$/, 'RUBYOPT'],
  [/^java$/, 'JAVA_TOOL_OPTIONS'],
];
const OTHER_RUNTIME = /^(?:php[\d.]*|dotnet|beam\.smp|bun|deno|.*\.test)$/;
const POSTGRES_TOOL = /^(?:psql|postgres|pg_\w+|pgbench|pgbouncer|(?:create|drop)(?:db|user)|vacuumdb)$/;
const PYTHON_ISOLATION = /^[^\0]*\0(?:-[a-zA-Z]+\0)*?(-[bBdOPqsuv]*[IES])/;

const NEW_PROCESSES_EVERY_MS = 25;
const MAX_PEERS = 1_000;
const MAX_PROGRAMS = 1_000;

/** Nothing, if the process has gone. */
function unlessGone<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function whyHookIsLost(pid: string, variable: string, environment: string, loaders: readonly Loader[]) {
  const loader = loaders.find(({ name }) => name === variable);
  if (!loader) return undefined;
  const value = environment.split('\0').find((entry) => entry.startsWith(`${variable}=`));
  if (!value?.includes(Buffer.from(loader.part).toString('latin1'))) return `${variable} was overwritten or removed`;
  const flag = variable === 'PYTHONPATH' && PYTHON_ISOLATION.exec(readProc(pid, 'cmdline'))?.[1];
  return flag ? `it was started with ${flag}` : undefined;
}

/** A program without its hook may be done with its connection in milliseconds. Looks get rarer as any process ages. */
function restOf({ since, program }: Watched, now: number): number {
  const age = now - since;
  return program?.lostHook ? Math.min(50, 2 + age / 500) : Math.min(1_000, NEW_PROCESSES_EVERY_MS + age / 20);
}

/** Call just before the command starts. Its processes are known by descent, or by `marker` in their environment. */
export function watchProcesses(marker: string, loaders: readonly Loader[]): { finish(): Program[] } {
  if (!hasSocketTable) return { finish: () => [] };
  const listPids = () => new Set(unlessGone(() => readdirSync('/proc').filter((name) => /^\d/.test(name))));
  const watched = new Map<string, Watched>();
  /** Processes of one kind share a record, so that a long run stays small. */
  const programs = new Map<string, Program>();
  let known = listPids();
  let nextListing = 0;
  let timer = setTimeout(tick).unref();

  function findNew(now: number): void {
    const pids = listPids();
    for (const pid of pids) {
      if (known.has(pid)) continue;
      const { parent } = statOf(pid);
      if (parent === process.pid || watched.has(String(parent)) || readProc(pid, 'environ').includes(marker))
        watched.set(pid, { since: now, nextLook: now, sockets: new Map() });
    }
    for (const pid of watched.keys()) if (!pids.has(pid)) watched.delete(pid);
    known = pids;
  }

  function programOf(pid: string, name: string, environment: string): Program | undefined {
    if (POSTGRES_TOOL.test(name)) return undefined;
    const variable = LOADED_BY.find(([names]) => names.test(name))?.[1];
    const lostHook = variable && whyHookIsLost(pid, variable, environment, loaders);
    const runsAppCode = variable !== undefined || OTHER_RUNTIME.test(name);
    const key = `${name} ${lostHook}`;
    const program = programs.get(key) ?? { name, runsAppCode, lostHook, peers: new Map(), listensOn: new Set() };
    if (programs.size < MAX_PROGRAMS) programs.set(key, program);
    return program;
  }

  function look(pid: string, seen: Watched): void {
    const executable = unlessGone(() => readlinkSync(`/proc/${pid}/exe`));
    if (executable !== undefined && executable !== seen.executable) {
      const environment = readProc(pid, 'environ');
      // In the midst of an exec, the environment is still empty.
      if (environment === '' && readProc(pid, 'cmdline') === '') return;
      seen.executable = executable;
      seen.program = programOf(pid, basename(executable).replace(/ \(deleted\)$/, ''), environment);
    }
    const { program, sockets: before } = seen;
    if (!program) return;
    seen.sockets = new Map();
    const due: string[] = [];
    for (const descriptor of unlessGone(() => readdirSync(`/proc/${pid}/fd`)) ?? []) {
      const inode = /^socket:\[(\d+)\]$/.exec(
        unlessGone(() => readlinkSync(`/proc/${pid}/fd/${descriptor}`)) ?? '',
      )?.[1];
      if (!inode) continue;
      const looks = (before.get(inode) ?? 0) + 1;
      seen.sockets.set(inode, looks);
      // A check that a port is open does not last for two looks. Without a hook, a whole test may not either.
      if (looks === 2 || (looks === 1 && program.lostHook)) due.push(inode);
    }
    if (due.length > 0) lookUp(due, program);
  }

  function lookUp(inodes: readonly string[], { peers, listensOn }: Program): void {
    const found = tcpSockets(inodes).filter(({ inode }) => inodes.includes(inode));
    for (const { local, remote, listening } of found) {
      const key = `${remote.host} ${remote.port}`;
      if (listening) listensOn.add(local.port);
      else if (!peers.has(key) && peers.size < MAX_PEERS)
        peers.set(key, {
          ...remote,
          isPostgres:
            remote.host.startsWith('127.') || remote.host === local.host
              ? localPostgresPorts().includes(remote.port)
              : false,
        });
    }
  }

  function tick(): void {
    const now = performance.now();
    if (now >= nextListing) {
      findNew(now);
      nextListing = now + NEW_PROCESSES_EVERY_MS;
    }
    let next = nextListing;
    for (const [pid, seen] of watched) {
      if (now >= seen.nextLook) {
        look(pid, seen);
        seen.nextLook = now + restOf(seen, now);
      }
      next = Math.min(next, seen.nextLook);
    }
    timer = setTimeout(tick, next - now).unref();
  }

  return {
    finish() {
      clearTimeout(timer);
      return [...programs.values()];
    },
  };
}
