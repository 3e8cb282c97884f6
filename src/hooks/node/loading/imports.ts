// Intercepts ES modules. Newer versions of Node let that happen on the app's thread. Older ones start a loader thread.
import Module from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import threads from 'node:worker_threads';
import { addHook } from 'import-in-the-middle';
// @ts-expect-error The package has no types for this file.
import { supportsSyncHooks } from 'import-in-the-middle/supports-sync-hooks.mjs';
import { field } from '../intercept.js';
import { note, ownRequire } from '../notes.js';
import { toPath } from '../source/source-maps.js';
import type * as loader from './loader.js';
import { declaredPatterns, patcherOf } from './modules.js';

const LOADER = join(__dirname, 'loader.cjs');
/** These run none of the app's code, and start often. */
const PACKAGE_MANAGER = /[\\/](np[mx](-cli)?|pnp[mx]|yarn|corepack|turbo|cross-env)(\.[cm]?js)?$/;

function patchImported(url: string, namespace: Record<string, unknown>, format: unknown): void {
  const isCommonJs = format === 'commonjs';
  const patched = patcherOf(toPath(url))?.(isCommonJs ? namespace.default : { ...namespace }, globalThis, !isCommonJs);
  if (!patched || (isCommonJs && patched === namespace.default)) return;
  for (const name of Object.keys(namespace)) {
    const value = isCommonJs && (name === 'default' || name === 'module.exports') ? patched : field(patched, name);
    if (value !== namespace[name]) namespace[name] = value;
  }
}

export function watchImports(): void {
  if (threads.isMainThread && PACKAGE_MANAGER.test(process.argv[1] ?? '')) return;
  const onThisThread = supportsSyncHooks();
  const { permission } = process;
  if (permission && !(permission.has('fs.read', LOADER) && (onThisThread || permission.has('worker')))) {
    note('stepped-aside', "Node's permission model keeps it from libraries that are ES modules: add --allow-worker");
    return;
  }
  addHook((url, namespace, ...rest: unknown[]) => patchImported(url, namespace, rest[1]));
  if (onThisThread) {
    const { registerHooks } = Module as unknown as { registerHooks(hooks: object): void };
    registerHooks(ownRequire<typeof loader>(LOADER).synchronousHooks(declaredPatterns()));
  } else Module.register(pathToFileURL(LOADER), { data: declaredPatterns() });
}
