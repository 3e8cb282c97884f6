// The Node hook. It is loaded before the app, into every process and worker thread, and only sets traps: nothing more
// happens until one of the libraries that it knows is used.
import { hide } from './intercept.js';
import { LIBRARIES } from './libraries.js';
import { watchBundles } from './loading/bundles.js';
import { isLoaderThread, prepareLoaderThread, watchImports } from './loading/imports.js';
import { declareModules, watchRequires } from './loading/modules.js';
import { guarded } from './notes.js';
import { watchChildren } from './run/children.js';
import { restoreVariables } from './run/variables.js';

/** Two copies of the hook may be named in NODE_OPTIONS. */
const LOADED = Symbol.for('pgsleuth.hook');

function start(): void {
  guarded('restoring variables', restoreVariables);
  guarded('child processes', watchChildren);
  declareModules(LIBRARIES);
  for (const library of LIBRARIES) guarded(library.name, () => library.start?.());
  guarded('bundles', () => watchBundles(LIBRARIES));
  guarded('import', watchImports);
  guarded('require', watchRequires);
}

if (isLoaderThread) guarded('import', prepareLoaderThread);
else if (!(LOADED in process)) {
  hide(process, LOADED, true);
  start();
}
