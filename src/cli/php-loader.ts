import type { Loader, LoaderSetup } from './hook-variables.js';

/** Writes what PHP needs to load the hook. */
export function phpLoaders(_setup: LoaderSetup): Loader[] {
  return [];
}
