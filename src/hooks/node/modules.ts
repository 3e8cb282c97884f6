// Tells of CommonJS files as they finish loading, however they were imported.
import Module from 'node:module';
import { onAssign, onChange } from './intercept.js';
import { guarded } from './notes.js';

export interface LoadedModule {
  exports: unknown;
}

const watched: { part: string; file: RegExp; patch: (module: LoadedModule) => void }[] = [];

/** A package may be installed under another name, so `file` may match loosely, and `patch` checks what it is given. */
export function onLoad(part: string, file: RegExp, patch: (module: LoadedModule) => void): void {
  watched.push({ part, file, patch });
}

/** What to do once this file has loaded, if anything. */
export function patchFor(filename: unknown): ((module: LoadedModule) => void) | undefined {
  if (typeof filename !== 'string' || !filename.includes('node_modules')) return undefined;
  const path = filename.replaceAll('\\', '/');
  const found = watched.filter(({ file }) => file.test(path));
  if (found.length === 0) return undefined;
  return (module) => {
    for (const { part, patch } of found) guarded(part, () => patch(module));
  };
}

/** Node gives a module its `paths` just before it runs it, and sets `loaded` just after. */
export function watchModules(): void {
  onAssign<Module>('loading modules', Module.prototype, 'paths', (module) => {
    const patch = patchFor(module.filename);
    if (!patch) return;
    onChange('loading modules', module, 'loaded', (loaded) => {
      if (!loaded) return;
      Object.defineProperty(module, 'loaded', { value: loaded, writable: true });
      patch(module);
    });
  });
}
