// Bundles the Node hook into dist/hooks/node. It must load in any app, and before anything else does.
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const outDir = 'dist/hooks/node';

const REGISTER = 'import-in-the-middle/lib/register.js';

const dependencies = {
  name: 'dependencies of the hook',
  enforce: 'pre',
  resolveId(id, importer) {
    // The modules that import-in-the-middle makes up import this file, and must share it with the hook.
    if (id === './lib/register' && importer.includes('import-in-the-middle')) {
      return { id: './lib/register.js', external: true };
    }
    // require-in-the-middle would print under `DEBUG=*`, and a hook prints nothing.
    return id === 'debug' ? '\0debug.cjs' : undefined;
  },
  load: (id) => (id === '\0debug.cjs' ? 'module.exports = () => () => {};' : undefined),
};

const bundle = (entry, name) =>
  build({
    plugins: [dependencies],
    logLevel: 'warn',
    ssr: { noExternal: true },
    build: {
      ssr: `src/hooks/node/${entry}`,
      outDir,
      emptyOutDir: false,
      target: 'node16',
      license: { fileName: `${name}.LICENSES.md` },
      rolldownOptions: { output: { format: 'cjs', entryFileNames: `${name}.cjs` } },
    },
  });

rmSync(outDir, { recursive: true, force: true });
await bundle('index.ts', 'hook');
await bundle('loading/loader.ts', 'loader');
await bundle('source/outline.ts', 'outline');
cpSync(`node_modules/${REGISTER}`, `${outDir}/lib/register.js`);
writeFileSync(`${outDir}/lib/package.json`, '{ "type": "commonjs" }\n');
