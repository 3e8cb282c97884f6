// Copies of libraries outside node_modules: in a bundle, such as a chunk of Next.js, or in generated code.
import Module from 'node:module';
import { exposePostgresJs } from '../drivers/postgres-js-bundled.js';
import { replace } from '../intercept.js';
import type { Library } from '../library.js';
import { guarded } from '../notes.js';
import { tracePromises } from '../source/promises.js';
import { isCopy, patcherOf } from './modules.js';

type Compile = (this: Module, source: string, filename: string, ...rest: unknown[]) => unknown;

let signatures: readonly string[] = [];

/** Prepares for the libraries in code that cannot be patched as a module, and gives the code to run. */
export function inspectBundle(source: string): string {
  const prepared = guarded('bundles', () => {
    if (signatures.some((signature) => source.includes(signature))) tracePromises();
    return exposePostgresJs(source);
  });
  return prepared ?? source;
}

export function watchBundles(libraries: readonly Library[]): void {
  signatures = libraries.flatMap(({ signature }) => signature ?? []);
  replace<Compile>(
    Module.prototype,
    ['_compile'],
    (compile) =>
      function (source, filename, ...rest) {
        const patch = isCopy(String(filename)) ? patcherOf(filename) : undefined;
        const mayBeBundle = !patch && !/[\\/]node_modules[\\/]/.test(filename);
        const result = compile.call(this, mayBeBundle ? inspectBundle(source) : source, filename, ...rest);
        if (patch) this.exports = patch(this.exports);
        return result;
      },
  );
}
