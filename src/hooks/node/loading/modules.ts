// Gives each file that a library has declared to its patch, if the package's version is a known one.
import fs from 'node:fs';
import { join, sep } from 'node:path';
import { types } from 'node:util';
import { Hook } from 'require-in-the-middle';
import satisfies from 'semver/functions/satisfies.js';
import type { Library, LoadedModule, PatchedModule } from '../library.js';
import { guarded, note } from '../notes.js';

interface DeclaredModule extends PatchedModule {
  readonly part: string;
  /** It matches the file's whole path or URL, and captures the package's folder. */
  readonly pattern: RegExp;
}

const { readFileSync } = fs;
let declared: readonly DeclaredModule[] = [];
// The patched exports. A file may be both imported and required, and a test runner evaluates CommonJS many times.
const esModules = new Map<string, unknown>();
const commonJsModules = new WeakMap<object, unknown>();

export function declareModules(libraries: readonly Library[]): void {
  declared = libraries.flatMap(({ name, modules = [] }) =>
    modules.map((module) => ({
      ...module,
      part: name,
      pattern: new RegExp(`^(.*/node_modules/${module.package})/(?:${module.file})\\.[cm]?js(?:\\?|$)`),
    })),
  );
}

export const declaredPatterns = (): RegExp[] => declared.map(({ pattern }) => pattern);

/** Whether a generator may have copied this file out of its package, to the app's folders or to another package. */
export function isCopy(filename: string): boolean {
  const path = filename.replaceAll(sep, '/');
  return declared.some(({ copiedTo, pattern }) => copiedTo?.test(path) && !pattern.test(path));
}

function apply(entry: DeclaredModule, folder: string | undefined, module: LoadedModule): void {
  const version: unknown = folder && JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).version;
  // A release candidate counts as its release.
  const isKnown = !folder || satisfies(String(version).replace(/-.*/, ''), entry.versions);
  if (!isKnown) note('stepped-aside', `${entry.package} ${version} is not known`);
  (isKnown ? entry.patch : entry.stepAside)?.(module);
}

type Patcher = (exports: unknown, realm?: typeof globalThis, isEsModule?: boolean) => unknown;

/** If this file is declared, a function that patches its exports and gives those to use in their place. */
export function patcherOf(filename: unknown): Patcher | undefined {
  if (typeof filename !== 'string') return undefined;
  const path = filename.replaceAll(sep, '/');
  const found = declared.filter(
    (entry) => (path.includes(entry.package) && entry.pattern.test(path)) || entry.copiedTo?.test(path),
  );
  if (found.length === 0) return undefined;
  return (exports, realm = globalThis, isEsModule = types.isModuleNamespaceObject(exports)) => {
    const earlier = isEsModule ? esModules.get(path) : commonJsModules.get(exports as object);
    if (earlier) return earlier;
    const module = { exports, realm };
    for (const entry of found) guarded(entry.part, () => apply(entry, entry.pattern.exec(path)?.[1], module));
    if (isEsModule) esModules.set(path, module.exports);
    else if (Object(exports) === exports) commonJsModules.set(exports as object, module.exports);
    return module.exports;
  };
}

export function watchRequires(): void {
  const packages = [...new Set(declared.map((entry) => entry.package))];
  new Hook(packages, { internals: true }, (exports, name, folder) => {
    const patched = guarded('require', () => {
      // The name is the package's, what the app asked for, or the package's followed by a path within it.
      const within = folder && /^(?:@[^\\/]+[\\/])?[^\\/]+[\\/](.+\.[cm]?js)$/.exec(name)?.[1];
      const file = folder && (within ? join(folder, within) : require.resolve(name, { paths: [folder] }));
      return patcherOf(file)?.(exports);
    });
    return (patched ?? exports) as typeof exports;
  });
}
