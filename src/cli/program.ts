// Tells from /proc what kind of program a process is, and whether it has its hook.
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import type { Address } from '../proxy/address.js';
import { TOOLEXEC_PROGRAM } from './go-loader.js';
import type { Loader } from './hook-variables.js';
import { readProc } from './processes.js';

/** One of the command's programs, as far as it was seen. */
export interface Program {
  readonly name: string;
  /** True for a language's runtime or a test binary, as opposed to a tool. */
  readonly runsAppCode: boolean;
  readonly isGo: boolean;
  /** Why it has no hook, where its runtime has one. */
  readonly lostHook?: string;
  /** How many sockets of any kind it was seen with. */
  sockets: number;
  /** The other ends of its TCP connections. `isPostgres` is set if this machine showed that one is. */
  readonly peers: Map<string, Address & { readonly isPostgres: boolean }>;
  readonly listensOn: Set<number>;
}

const LOADED_BY: readonly (readonly [RegExp, string])[] = [
  [/^(?:python|pypy)[\d.]*t?$/, 'PYTHONPATH'],
  [/^node(?:js)?$/, 'NODE_OPTIONS'],
  [/^ruby[\d.]*$/, 'RUBYOPT'],
  [/^java$/, 'JAVA_TOOL_OPTIONS'],
  [/^php[\d.]*$/, 'PHP_INI_SCAN_DIR'],
];
const OTHER_RUNTIME = /^(?:dotnet|beam\.smp|bun|deno|.*\.test)$/;
const POSTGRES_TOOL = /^(?:psql|postgres|pg_\w+|pgbench|pgbouncer|(?:create|drop)(?:db|user)|vacuumdb)$/;
const PYTHON_ISOLATION = /^[^\0]*\0(?:-[a-zA-Z]+\0)*?(-[bBdOPqsuv]*[IES])/;

const HEADER_BYTES = 16 * 1024;
/** Go's linker puts a build id near the start of a program: as a note in ELF, and as text in other formats. */
const GO_BUILD_IDS = ['\x04\0\0\0Go\0\0', '\xff Go build ID: "'];

export function isGoProgram(file: string): boolean {
  let descriptor: number | undefined;
  try {
    if (!statSync(file).isFile()) return false;
    descriptor = openSync(file, 'r');
    const header = Buffer.alloc(HEADER_BYTES);
    readSync(descriptor, header);
    return GO_BUILD_IDS.some((id) => header.includes(id, 0, 'latin1'));
  } catch {
    return false;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function whyHookIsLost(pid: string, variable: string, loaders: readonly Loader[]) {
  const loader = loaders.find(({ name }) => name === variable);
  if (!loader) return undefined;
  const environment = readProc(pid, 'environ');
  // A server that sets its workers' titles writes them over this copy of the environment.
  if (/\0\0| {16}\0?$/.test(environment)) return undefined;
  const value = environment.split('\0').find((entry) => entry.startsWith(`${variable}=`));
  if (!value?.includes(Buffer.from(loader.part).toString('latin1'))) return `${variable} was overwritten or removed`;
  const flag = variable === 'PYTHONPATH' && PYTHON_ISOLATION.exec(readProc(pid, 'cmdline'))?.[1];
  return flag ? `it was started with ${flag}` : undefined;
}

/** Gives nothing for Postgres's own tools and for pgsleuth's step in a Go build, which run none of the app's code. */
export function describeProgram(pid: string, name: string, loaders: readonly Loader[]): Program | undefined {
  if (POSTGRES_TOOL.test(name) || readProc(pid, 'cmdline').includes(`/${TOOLEXEC_PROGRAM}\0`)) return undefined;
  const variable = LOADED_BY.find(([names]) => names.test(name))?.[1];
  return {
    name,
    runsAppCode: variable !== undefined || OTHER_RUNTIME.test(name),
    isGo: variable === undefined && isGoProgram(`/proc/${pid}/exe`),
    lostHook: variable && whyHookIsLost(pid, variable, loaders),
    sockets: 0,
    peers: new Map(),
    listensOn: new Set(),
  };
}
