// Node's hooks for ES modules. This file is bundled apart, as it may run in a loader thread.
import type { LoadFnOutput, LoadHook, LoadHookContext } from 'node:module';
import { pathToFileURL } from 'node:url';
// @ts-expect-error The package has no types for this file.
import { createHook } from 'import-in-the-middle/create-hook.mjs';
import { exposePostgresJs, POSTGRES_JS_SIGNATURE } from '../drivers/postgres-js-bundled.js';

// Its own `initialize` would make the app's copy, as OpenTelemetry and Sentry have one, print a warning.
const hook = createHook({ url: pathToFileURL(__filename).href });

function rewritten(url: string, loaded: LoadFnOutput): LoadFnOutput {
  const { format, source } = loaded;
  if (format !== 'module' || url.includes('/node_modules/')) return loaded;
  const mayHoldIt = (typeof source === 'string' || Buffer.isBuffer(source)) && source.includes(POSTGRES_JS_SIGNATURE);
  return mayHoldIt ? { ...loaded, source: exposePostgresJs(String(source)) } : loaded;
}

export const initialize = (include: readonly RegExp[]): void => hook.applyOptions({ include });
export const resolve: unknown = hook.resolve;
export const load: LoadHook = async (url, context, next) => rewritten(url, await hook.load(url, context, next));

export function synchronousHooks(include: readonly RegExp[]): object {
  initialize(include);
  return {
    resolve: hook.resolveSync,
    load: (url: string, context: LoadHookContext, next: unknown) => rewritten(url, hook.loadSync(url, context, next)),
  };
}
