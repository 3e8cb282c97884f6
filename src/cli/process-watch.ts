// A script may overwrite the variable that loads a hook, and a driver may have no hook at all. Nothing in such a process
// can tell us of its connections, so on Linux they are looked up in /proc while the command runs.
import { readdirSync, readlinkSync } from 'node:fs';
import { basename } from 'node:path';
import { formatAddress } from '../proxy/address.js';
import { hasSocketTable, localPostgresPorts, tcpSockets } from '../proxy/socket-table.js';
import type { Loader } from './hook-variables.js';
import { readProc, statOf } from './processes.js';
import { describeProgram, type Program } from './program.js';

interface Watched {
  readonly since: number;
  nextLook: number;
  executable?: string;
  program?: Program;
  /** The inodes of its sockets at the last look, each with the number of looks that have found it. */
  sockets: Map<string, number>;
}

const NEW_PROCESSES_EVERY_MS = 25;
/** Listing the machine's sockets takes about 10 ms of CPU. */
const LOOK_UP_EVERY_MS = 250;
/** So many sockets of a program without its hook are looked up at once, before they can close. */
const URGENT_SOCKETS = 10;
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

/** A program without its hook may be done with its connection in milliseconds. Looks get rarer as any process ages. */
function restOf({ since, program }: Watched, now: number): number {
  const age = now - since;
  return program?.lostHook ? Math.min(50, 2 + age / 500) : Math.min(1_000, NEW_PROCESSES_EVERY_MS + age / 20);
}

/** The inodes of a process's sockets, but for its standard streams, which may be sockets too. */
function socketsOf(pid: string): string[] {
  return (unlessGone(() => readdirSync(`/proc/${pid}/fd`)) ?? []).flatMap((descriptor) => {
    const file = Number(descriptor) > 2 ? unlessGone(() => readlinkSync(`/proc/${pid}/fd/${descriptor}`)) : undefined;
    return /^socket:\[(\d+)\]$/.exec(file ?? '')?.[1] ?? [];
  });
}

/** Notes where each socket leads, in the program that holds it. */
async function lookUp(holders: ReadonlyMap<string, Program>, urgent: boolean): Promise<void> {
  const [sockets, postgresPorts] = await Promise.all([
    tcpSockets(new Set(holders.keys()), urgent),
    localPostgresPorts(),
  ]);
  for (const { local, remote, listening, inode } of sockets) {
    const program = holders.get(inode);
    const isLocal = remote.host.startsWith('127.') || remote.host === local.host;
    const isPostgres = isLocal && postgresPorts.includes(remote.port);
    if (listening) program?.listensOn.add(local.port);
    else if (program && (isPostgres || program.peers.size < MAX_PEERS))
      program.peers.set(formatAddress(remote), { ...remote, isPostgres });
  }
}

const listPids = () => new Set(unlessGone(() => readdirSync('/proc').filter((name) => /^\d/.test(name))));

/** Call just before the command starts. Its processes are known by descent, or by `marker` in their environment. */
export function watchProcesses(marker: string, loaders: readonly Loader[]): { finish(): Promise<Program[]> } {
  if (!hasSocketTable) return { finish: async () => [] };
  const watched = new Map<string, Watched>();
  /** Processes of one kind share a record, so that a long run stays small. */
  const programs = new Map<string, Program>();
  /** The sockets that wait to be looked up, by their inodes. */
  let due = new Map<string, Program>();
  let isUrgent = false;
  let lookUps: Promise<unknown> = Promise.resolve();
  let known = listPids();
  let [nextListing, nextLookUp] = [0, 0];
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

  /** A process becomes another program with each exec. */
  function identify(pid: string, seen: Watched): void {
    const executable = unlessGone(() => readlinkSync(`/proc/${pid}/exe`));
    // In the midst of an exec, there is no command line or environment yet.
    if (executable === undefined || executable === seen.executable || readProc(pid, 'cmdline') === '') return;
    seen.executable = executable;
    const found = describeProgram(pid, basename(executable).replace(/ \(deleted\)$/, ''), loaders);
    const key = `${found?.name} ${found?.lostHook}`;
    seen.program = programs.get(key) ?? found;
    if (seen.program && programs.size < MAX_PROGRAMS) programs.set(key, seen.program);
  }

  function look(pid: string, seen: Watched): void {
    identify(pid, seen);
    const { program, sockets: before } = seen;
    if (!program) return;
    seen.sockets = new Map(socketsOf(pid).map((inode) => [inode, (before.get(inode) ?? 0) + 1]));
    for (const [inode, looks] of seen.sockets) {
      if (looks === 1) program.sockets++;
      // A check that a port is open does not last for two looks. Without a hook, a whole test may not either.
      if (looks > 2 || (looks === 1 && !program.lostHook)) continue;
      due.set(inode, program);
      isUrgent ||= program.lostHook !== undefined && program.sockets <= URGENT_SOCKETS;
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
    if (due.size > 0 && (isUrgent || now >= nextLookUp)) {
      lookUps = Promise.all([lookUps, lookUp(due, isUrgent)]).then(() => {});
      isUrgent = false;
      due = new Map();
      nextLookUp = now + LOOK_UP_EVERY_MS;
    }
    timer = setTimeout(tick, next - now).unref();
  }

  return {
    async finish() {
      clearTimeout(timer);
      await lookUps;
      return [...programs.values()];
    },
  };
}
