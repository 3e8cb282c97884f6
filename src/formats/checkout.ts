// A pull request knows files by their path in the repository. A finding knows them by where the app ran.
import { existsSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';

/** The root of the repository that `folder` lies in, or else `folder`. */
export function findCheckout(folder: string, env: NodeJS.ProcessEnv): string {
  if (env.GITHUB_WORKSPACE) return env.GITHUB_WORKSPACE;
  for (let at = folder; at !== dirname(at); at = dirname(at)) if (existsSync(join(at, '.git'))) return at;
  return folder;
}

/** The path of `file` within the checkout. The app may have run in a folder of it, or in a container. */
export function inCheckout(file: string, checkout: string, project = process.cwd()): string | undefined {
  const parts = file.split(/[\\/]/).filter(Boolean);
  const below = relative(checkout, project).split(sep).filter(Boolean);
  const candidates = parts.flatMap((_, from) => [[...below, ...parts.slice(from)], parts.slice(from)]);
  return candidates.find((path) => !path.includes('..') && existsSync(join(checkout, ...path)))?.join('/');
}
