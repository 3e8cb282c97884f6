// Sets the hook's traps. Nothing more happens until one of the libraries that it knows is used.
import { LIBRARIES } from './libraries.js';
import { watchBundles } from './loading/bundles.js';
import { watchImports } from './loading/imports.js';
import { declareModules, watchRequires } from './loading/modules.js';
import { guarded } from './notes.js';
import { watchChildren } from './run/children.js';
import { restoreVariables } from './run/variables.js';

guarded('restoring variables', restoreVariables);
guarded('child processes', watchChildren);
declareModules(LIBRARIES);
for (const library of LIBRARIES) guarded(library.name, () => library.start?.());
guarded('bundles', () => watchBundles(LIBRARIES));
guarded('import', watchImports);
guarded('require', watchRequires);
