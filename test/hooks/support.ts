import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { hookLoaders, loadingVariables } from '../../src/cli/hook-variables.js';
import { pgsleuth, scratch } from '../support/cli.js';

export const builtHooks = fileURLToPath(new URL('../../dist/hooks', import.meta.url));

/** The text of the line that a finding's source or frame names, in a project. */
export function lineAt({ file, line }, folder) {
  const path = resolve(folder, file);
  return (existsSync(path) && readFileSync(path, 'utf8').split('\n')[line - 1]) || '(no such line)';
}

/**
 * Runs a command under `check`, which has no upstream unless `args` or `env` give one. Besides the exit code and the
 * output it gives the `report`, and the query `log`, in which each statement has its `context`: `request`, `route`,
 * `test`, `origin` and `source`.
 */
export async function check(command, { args = [], ...options } = {}) {
  const folder = scratch();
  const [json, log] = [join(folder, 'report.json'), join(folder, 'log')];
  const result = await pgsleuth(['check', '--json', json, '--log', log, ...args, '--', ...command], options);
  if (!existsSync(json)) throw new Error(`check wrote no report:\n${result.stdout}${result.stderr}`);
  const lines = readFileSync(log, 'utf8').split('\n').filter(Boolean);
  return { ...result, report: JSON.parse(readFileSync(json, 'utf8')), log: lines.map((line) => JSON.parse(line)) };
}

/** The variables that load the hooks in `folder`, each with what it held in `inherited`. Go and PHP need files too. */
export const hookVariables = (folder, inherited) => loadingVariables(hookLoaders(folder), inherited);
