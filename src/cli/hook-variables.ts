import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runFileOption } from '../hooks/node/run/node-options.js';

/** The hooks as they were built. */
export const HOOKS_FOLDER = fileURLToPath(new URL('../hooks', import.meta.url));

/** Whether the runtimes' variables can name this folder. None has a way to escape these characters. */
export const canBeNamed = (folder: string) => !/["'=\r\n]/.test(folder) && !folder.includes(delimiter);

const quoted = (text: string) => (/\s/.test(text) ? `"${text}"` : text);

/** A part of a variable that makes a runtime load its hook. */
export interface Loader {
  readonly name: string;
  readonly part: string;
  readonly separator: string;
  /** Whether it goes before what the variable holds already. */
  readonly first: boolean;
}

/** What a hook needs whose variable names a file that must first be written for this machine, as with Go and PHP. */
export interface LoaderSetup {
  /** The folder of the built hooks. */
  readonly hooks: string;
  /** A folder that can be written. Under `check` it lasts for one run. */
  readonly scratch: string;
  /** The environment that the command would have without pgsleuth. */
  readonly env: NodeJS.ProcessEnv;
}

/** The loaders of the hooks in `folder`. */
export function hookLoaders(folder: string, runFile?: string): Loader[] {
  const ofRun = runFile ? ` ${runFileOption(runFile)}` : '';
  // A runtime that is told to load a missing file does not start.
  function ifPresent(path: string, loaders: (file: string) => Loader[]): Loader[] {
    const file = join(folder, path);
    return existsSync(file) ? loaders(process.platform === 'win32' ? file.replaceAll('\\', '/') : file) : [];
  }
  return [
    ...ifPresent('jvm/pgsleuth-hook.jar', (jar) => [
      // Last, so that a coverage agent sees classes as they were compiled.
      { name: 'JAVA_TOOL_OPTIONS', part: quoted(`-javaagent:${jar}`), separator: ' ', first: false },
    ]),
    ...ifPresent('python/sitecustomize.py', () => [
      { name: 'PYTHONPATH', part: join(folder, 'python'), separator: delimiter, first: true },
    ]),
    ...ifPresent('node/hook.cjs', (file) => [
      { name: 'NODE_OPTIONS', part: `--require=${quoted(file)}${ofRun}`, separator: ' ', first: true },
    ]),
    ...ifPresent('ruby/pgsleuth_hook.rb', (file) => [
      { name: 'RUBYLIB', part: join(folder, 'ruby'), separator: delimiter, first: false },
      // The whole path holds where RUBYLIB is reset, but RUBYOPT has no quotes.
      { name: 'RUBYOPT', part: `-r${/\s/.test(file) ? 'pgsleuth_hook' : file}`, separator: ' ', first: true },
    ]),
  ];
}

function withLoader({ part, separator, first }: Loader, value = ''): string {
  if (value.trim() === '') return part;
  if (`${separator}${value}${separator}`.includes(separator + part + separator)) return value;
  return (first ? [part, value] : [value, part]).join(separator);
}

/** The variables that these loaders are parts of, each with what it held in `inherited`. */
export function loadingVariables(loaders: readonly Loader[], inherited: NodeJS.ProcessEnv): Record<string, string> {
  const variables: Record<string, string> = {};
  for (const loader of loaders)
    variables[loader.name] = withLoader(loader, variables[loader.name] ?? inherited[loader.name]);
  return variables;
}
