import type { Loader, LoaderSetup } from './hook-variables.js';

/** Writes what Go needs to load the hook. */
export function goLoaders(_setup: LoaderSetup): Loader[] {
  return [];
}
