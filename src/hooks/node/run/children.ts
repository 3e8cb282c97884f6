// Keeps the hooks loaded in the processes and threads that the app starts, whatever variables it gives them.
import childProcess from 'node:child_process';
import threads, { type WorkerOptions } from 'node:worker_threads';
import { replace } from '../intercept.js';
import { guarded, notesFile } from '../notes.js';
import { run } from './description.js';
import { commandWithGrants, grantsFor, optionsWithGrants, scriptWithGrants } from './node-options.js';
import { rewriteCommands, rewriteScriptIn, shellQuoted } from './shell.js';
import { redirect, withHooks } from './variables.js';

interface SpawnRequest {
  args?: string[];
  envPairs?: string[];
}

type SpawnSync = (command: unknown, ...rest: unknown[]) => unknown;

const PART = 'child processes';
/** The words that may stand before a command's assignments. */
const BEFORE_ASSIGNMENTS = /^(\w+=|(export|env|exec|time|if|then|else|do|!|\{)$)/;

const grants = grantsFor(__dirname, run.file, notesFile);

function variablesOfChild(given: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const variables = withHooks(given);
  redirect(variables);
  if (variables.NODE_OPTIONS) variables.NODE_OPTIONS = optionsWithGrants(variables.NODE_OPTIONS, grants);
  return variables;
}

/** Turns `NODE_OPTIONS=--flag` into `NODE_OPTIONS='--require=hook'' '--flag`, which the shell reads as one word. */
function keepingLoaders(assignment: string): string {
  const [, name, value = ''] = /^(\w+)=([\s\S]*)/.exec(assignment) ?? [];
  const loaders = run.loaders.filter((loader) => loader.name === name);
  const separator = loaders[0]?.separator;
  if (!separator || value.includes(`$${name}`) || value.includes(`\${${name}`)) return assignment;
  const parts = loaders.map(({ part }) => part);
  if (name === 'NODE_OPTIONS' && /--(experimental-)?permission\b/.test(value)) {
    parts.push(...grants.map((grant) => JSON.stringify(grant)));
  }
  // An empty entry in a list of paths would mean the working folder. A colon stays bare, so that `~` expands after it.
  const joint = /^(''|"")?$/.test(value) ? '' : separator === ':' ? separator : shellQuoted(separator);
  return `${name}=${shellQuoted(parts.join(separator))}${joint}${value}`;
}

const scriptWithLoaders = (script: string): string =>
  rewriteCommands(script, (words) => {
    const command = words.findIndex((word) => !BEFORE_ASSIGNMENTS.test(word));
    return words.map((word, at) => (command < 0 || at < command ? keepingLoaders(word) : word));
  });

const commandOfChild = (command: readonly string[]): string[] =>
  rewriteScriptIn(commandWithGrants(command, grants), scriptWithLoaders);

/** `spawn`, `exec`, `execFile` and `fork` all end here. */
function changeRequest(request: SpawnRequest): void {
  if (!request.envPairs) return;
  const given = request.envPairs.map((pair) => /^(.[^=]*)=([\s\S]*)/.exec(pair)?.slice(1) ?? []);
  request.envPairs = Object.entries(variablesOfChild(Object.fromEntries(given))).map((pair) => pair.join('='));
  request.args &&= commandOfChild(request.args);
}

/** The arguments are a command, then perhaps a list, then perhaps options. Bad ones are left for Node to refuse. */
function changeArguments(inShell: boolean, command: unknown, rest: readonly unknown[]): unknown[] | undefined {
  const hasList = !inShell && (Array.isArray(rest[0]) || rest[0] === undefined || rest[0] === null);
  const [list, options = {}] = hasList ? [rest[0] ?? [], rest[1]] : [[], rest[0] ?? undefined];
  if (typeof command !== 'string' || options?.constructor?.name !== 'Object') return undefined;
  const { env, shell } = options as childProcess.SpawnSyncOptions;
  const changed = { ...options, env: variablesOfChild(env ?? process.env) };
  const script =
    process.platform !== 'win32' && (inShell || shell) ? scriptWithLoaders(scriptWithGrants(command, grants)) : command;
  if (inShell) return [script, changed];
  return [script, commandOfChild([command, ...(list as unknown[]).map(String)]).slice(1), changed];
}

function watchWorkers(): void {
  threads.Worker = new Proxy(threads.Worker, {
    construct(type, [file, options, ...rest]: [unknown, WorkerOptions | undefined], newType) {
      // Without an `env` of its own, a worker has the hook already.
      const given = options?.env;
      const env = typeof given === 'object' && given && guarded(PART, () => withHooks(given));
      return Reflect.construct(type, [file, env ? { ...options, env } : options, ...rest], newType);
    },
  });
}

export function watchChildren(): void {
  if (!run.file) return;
  replace<(request: SpawnRequest) => unknown>(
    childProcess.ChildProcess.prototype,
    ['spawn'],
    (spawn) =>
      function (this: object, request) {
        guarded(PART, () => changeRequest(request));
        return spawn.call(this, request);
      },
  );
  for (const name of ['spawnSync', 'execFileSync', 'execSync']) {
    replace<SpawnSync>(childProcess, [name], (spawn) => (command, ...rest) => {
      const changed = guarded(PART, () => changeArguments(name === 'execSync', command, rest));
      return Reflect.apply(spawn, childProcess, changed ?? [command, ...rest]);
    });
  }
  watchWorkers();
}
