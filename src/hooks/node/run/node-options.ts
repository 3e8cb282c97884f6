// The options that the hook needs Node to be started with. pgsleuth uses this file too, for the command that it starts.
import { basename } from 'node:path';
import { rewriteCommands, rewriteScriptIn, shellQuoted } from './shell.js';

const RUN_FILE = '--conditions=pgsleuth-run:';
const PERMISSION = /^--(experimental-)?permission$/;
const TAKES_A_VALUE = /^(-r|-C|--(require|import|loader|conditions|env-file|allow-fs-(read|write)))$/;

/**
 * Names the run's file by an export condition that no package has. Turborepo drops pgsleuth's variables, as it does the
 * app's, but hands NODE_OPTIONS on.
 */
export const runFileOption = (file: string): string => RUN_FILE + encodeURIComponent(file);

export function runFileIn(options = ''): string | undefined {
  const option = options.split(' ').find((it) => it.startsWith(RUN_FILE));
  return option && decodeURIComponent(option.slice(RUN_FILE.length));
}

/** What the hook must be allowed under Node's permission model. Without the first, older versions do not start. */
export function grantsFor(hookFolder: string, runFile: string | undefined, notesFile: string | undefined): string[] {
  const read = [hookFolder, runFile].flatMap((path) => (path ? `--allow-fs-read=${path}` : []));
  return notesFile ? [...read, `--allow-fs-write=${notesFile}`] : read;
}

/** The index of the flag that turns the permission model on, among Node's own options in a command. */
function permissionFlagIn(words: readonly string[]): number {
  const node = words.findIndex((word) => /^(node|nodejs|tsx)(\.exe)?$/.test(basename(word)));
  for (let at = node + 1; node >= 0 && words[at]?.startsWith('-'); at++) {
    if (PERMISSION.test(words[at] ?? '')) return at;
    if (TAKES_A_VALUE.test(words[at] ?? '')) at++;
  }
  return -1;
}

/** Node refuses the grants without that flag, so they are put right behind it and nowhere else. */
function withGrants(command: readonly string[], grants: readonly string[]): string[] {
  const at = permissionFlagIn(command) + 1;
  const missing = at > 0 ? grants.filter((grant) => !command.includes(grant)) : [];
  return [...command.slice(0, at), ...missing, ...command.slice(at)];
}

export const scriptWithGrants = (script: string, grants: readonly string[]): string =>
  rewriteCommands(script, (words) => {
    const flag = permissionFlagIn(words.map((word) => word.replace(/["']/g, '')));
    return words.map((word, at) => (at === flag ? [word, ...grants.map(shellQuoted)].join(' ') : word));
  });

export const commandWithGrants = (command: readonly string[], grants: readonly string[]): string[] =>
  rewriteScriptIn(withGrants(command, grants), (script) => scriptWithGrants(script, grants));

export function optionsWithGrants(options: string, grants: readonly string[]): string {
  const missing = grants.map((grant) => JSON.stringify(grant)).filter((grant) => !options.includes(grant));
  return options.split(' ').some((it) => PERMISSION.test(it)) ? [options, ...missing].join(' ') : options;
}
