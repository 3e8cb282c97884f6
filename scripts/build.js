// Compiles the source into dist/, and bundles the dashboard, the command and the analysis thread.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

// Standard output stays clean: `npm pack` prints the tarball's name there.
const logLevel = 'warn';
const tsc = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', '.'], { stdio: ['ignore', 2, 2] });
if (tsc.status !== 0) process.exit(tsc.status ?? 1);

await build({ root: 'dashboard', logLevel });

/** Dependencies stay outside, but for zod and yargs: every command would load their hundred and forty modules. */
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const external = Object.keys(dependencies).filter((name) => name !== 'zod' && name !== 'yargs');
const bundle = (ssr, outDir, more = {}) =>
  build({
    logLevel,
    resolve: { alias: { 'string-width': resolve('src/cli/help-width.ts') } },
    ssr: { noExternal: true, external },
    build: { ssr, outDir, assetsDir: '.', ...more },
  });
const license = { fileName: 'LICENSES.md' };

// Loading their modules one by one would slow the start of `check`.
await bundle('src/cli/main.ts', 'dist/cli', { license });
await bundle('src/engine/worker.ts', 'dist/worker', { license });
// Jest cannot load an ES module without a flag.
await bundle('src/client/index.ts', 'dist/client', {
  emptyOutDir: false,
  rolldownOptions: { output: { format: 'cjs', entryFileNames: 'index.cjs' } },
});

// The hooks go as they are, but for the parts in TypeScript: Node's hook, and the program that adds Go's to a build.
rmSync('dist/hooks', { recursive: true, force: true });
const bundled = [join('src', 'hooks', 'node'), join('src', 'hooks', 'go', 'toolexec')];
const shipped = (path) => !/(\.java|\.rbs|\.pyi|__pycache__)$/.test(path) && !bundled.includes(path);
cpSync('src/hooks', 'dist/hooks', { recursive: true, filter: shipped });
await import('./build-node-hook.js');
await bundle('src/hooks/go/toolexec/main.ts', 'dist/hooks/go', {
  emptyOutDir: false,
  rolldownOptions: { output: { format: 'cjs', entryFileNames: 'toolexec.cjs' } },
});

chmodSync('dist/cli/main.js', 0o755);
writeFileSync('dist/.built', '');
