// The app sees its variables as they were, and its children get them as pgsleuth gave them.
import { existsSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { type HookLoader, type RedirectGroup, run } from './description.js';

type Variables = NodeJS.ProcessEnv;

function set(variables: Variables, name: string, value: string | null): void {
  if (value === null) delete variables[name];
  else variables[name] = value;
}

/** Node has read these before the hook runs, and has skipped the variables that pgsleuth had set. */
function readEnvFilesAgain(): void {
  const files = process.execArgv.flatMap((option, at, all) => {
    const [, isOption, file = all[at + 1]] = /^(--env-file(?:-if-exists)?)(?:=(.*))?$/.exec(option) ?? [];
    return isOption && file && existsSync(file) ? file : [];
  });
  // The last file wins, and no call replaces a variable.
  for (const file of files.reverse()) process.loadEnvFile(file);
}

function restore(group: RedirectGroup): boolean {
  const unchanged = Object.entries(group).filter(([name, it]) => (process.env[name] ?? null) === it.redirected);
  // If all that pgsleuth set has been dropped, then what it had unset would have been dropped too.
  if (unchanged.every(([, { redirected }]) => redirected === null)) return false;
  for (const [name, { original }] of unchanged) set(process.env, name, original);
  return unchanged.some(([, { original }]) => original === null);
}

export function restoreVariables(): void {
  // A worker thread has a copy of variables that are restored already.
  if (isMainThread && run.redirects.map(restore).includes(true)) readEnvFilesAgain();
}

/** Points the variables at the proxy again, for a child or a driver that may have no hook. */
export function redirect(variables: Variables): void {
  for (const group of run.redirects.map((it) => Object.entries(it))) {
    if (group.some(([name, { original }]) => (variables[name] ?? null) !== original)) continue;
    for (const [name, { redirected }] of group) set(variables, name, redirected);
  }
}

function withPart({ part, separator, first }: HookLoader, value = ''): string {
  if (value.trim() === '') return part;
  if ((separator + value + separator).includes(separator + part + separator)) return value;
  return first ? part + separator + value : value + separator + part;
}

/** A copy of a child's variables, with all that it needs to have a hook. */
export function withHooks(given: Variables): Variables {
  const variables: Variables = { ...run.variables };
  // Node also passes on inherited properties.
  for (const name in given) if (given[name] !== undefined) variables[name] = String(given[name]);
  for (const loader of run.loaders) variables[loader.name] = withPart(loader, variables[loader.name]);
  return variables;
}
