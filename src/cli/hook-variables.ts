import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The hooks as they were built. */
export const HOOKS_FOLDER = fileURLToPath(new URL('../hooks', import.meta.url));

/** Whether the runtimes' variables can name this folder. None has a way to escape these characters. */
export const canBeNamed = (folder: string) => !/["'=\r\n]/.test(folder) && !folder.includes(delimiter);

const quoted = (text: string) => (/\s/.test(text) ? `"${text}"` : text);

/** The variables that load the hooks in `folder`, each with what it held in `inherited`. */
export function hookVariables(folder: string, inherited: NodeJS.ProcessEnv): Record<string, string> {
  const variables: Record<string, string> = {};
  function add(name: string, ours: string, separator: string, place: 'first' | 'last'): void {
    const theirs = inherited[name]?.trim() ? inherited[name] : '';
    const parts = `${separator}${theirs}${separator}`.includes(separator + ours + separator)
      ? [theirs]
      : place === 'first'
        ? [ours, theirs]
        : [theirs, ours];
    variables[name] = parts.filter(Boolean).join(separator);
  }
  // A runtime that is told to load a missing file does not start.
  function present(use: (file: string) => void, ...path: string[]): void {
    const file = join(folder, ...path);
    if (existsSync(file)) use(process.platform === 'win32' ? file.replaceAll('\\', '/') : file);
  }
  // Last, so that a coverage agent sees classes as they were compiled.
  present((jar) => add('JAVA_TOOL_OPTIONS', quoted(`-javaagent:${jar}`), ' ', 'last'), 'jvm', 'pgsleuth-hook.jar');
  present(() => add('PYTHONPATH', join(folder, 'python'), delimiter, 'first'), 'python', 'sitecustomize.py');
  present((file) => add('NODE_OPTIONS', `--require=${quoted(file)}`, ' ', 'first'), 'node', 'hook.cjs');
  present(
    (file) => {
      add('RUBYLIB', join(folder, 'ruby'), delimiter, 'last');
      // The whole path holds where RUBYLIB is reset, but RUBYOPT has no quotes.
      add('RUBYOPT', `-r${/\s/.test(file) ? 'pgsleuth_hook' : file}`, ' ', 'first');
    },
    'ruby',
    'pgsleuth_hook.rb',
  );
  return variables;
}
