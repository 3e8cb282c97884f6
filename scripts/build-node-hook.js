// Bundles the Node hook into dist/hooks/node. It must load in any app, and before anything else does.
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const outDir = 'dist/hooks/node';

const bundle = (entry, name) =>
  build({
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
await bundle('source/outline.ts', 'outline');
