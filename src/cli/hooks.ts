import { cpSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { printable } from '../formats/text.js';
import { causeOf, UserError } from '../user-error.js';
import { goLoaders } from './go-loader.js';
import { canBeNamed, HOOKS_FOLDER, hookLoaders, type Loader, loadingVariables } from './hook-variables.js';
import { phpLoaders } from './php-loader.js';

/** Writes the hooks for an app that pgsleuth does not start, and prints the variables as the lines of an env file. */
export function writeHooks(given: string): number {
  const folder = resolve(given);
  if (!canBeNamed(folder)) {
    throw new UserError(
      `The runtimes cannot load hooks from ${folder}. Choose a path with no quote, = or ${delimiter} in it.`,
    );
  }
  const setup = { hooks: folder, scratch: folder, env: {} };
  let loaders: Loader[];
  try {
    cpSync(HOOKS_FOLDER, folder, { recursive: true, filter: (path) => !/README\.md$|__pycache__$/.test(path) });
    loaders = [...hookLoaders(folder), ...goLoaders(setup), ...phpLoaders(setup)];
  } catch (error) {
    throw new UserError(`Cannot write the hooks to ${folder}: ${causeOf(error)}. Give a folder that can be written.`);
  }
  const lines = Object.entries(loadingVariables(loaders, {})).map(([name, value]) => `${name}=${printable(value)}\n`);
  process.stdout.write(lines.join(''));
  process.stderr.write(
    'Add these to any values that the app has for them (first in PYTHONPATH), and point it at "pgsleuth serve".\n',
  );
  return 0;
}
