// Reads the command lines that npm and others hand to a POSIX shell, as far as the hook needs to add to them.
import { basename } from 'node:path';

/** A word with its quotes and substitutions, or else what separates two commands. */
const TOKEN = /(?:\\[\s\S]|'[^']*'|"(?:\\[\s\S]|[^"\\])*"|`[^`]*`|\$\([^)]*\)|[^\s;&|()\\'"`])+|([;&|()\n])/g;

export const shellQuoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

/** `rewrite` gives one text for each word of a simple command. All else stays as it is. */
export function rewriteCommands(script: string, rewrite: (words: readonly string[]) => readonly string[]): string {
  // The lines of a here-document are data.
  if (script.includes('<<')) return script;
  const commands: string[][] = [[]];
  for (const [word, separator] of script.matchAll(TOKEN)) {
    if (separator) commands.push([]);
    else commands.at(-1)?.push(word);
  }
  const words = commands.flatMap(rewrite);
  return script.replace(TOKEN, (word, separator) => (separator ? word : (words.shift() ?? word)));
}

/** Rewrites the script in a command such as `sh -c SCRIPT`. */
export function rewriteScriptIn(command: readonly string[], rewrite: (script: string) => string): string[] {
  const isShell = /^(ba|da|k|z|a)?sh$/.test(basename(command[0] ?? '')) && /^-[a-z]*c$/.test(command[1] ?? '');
  // npm puts `--` before the script.
  const script = command[2] === '--' ? 3 : 2;
  return command.map((word, at) => (isShell && at === script ? rewrite(word) : word));
}
