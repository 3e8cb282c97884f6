// Compiles the source into dist/, and bundles the dashboard, the command and the analysis thread.
import { spawnSync } from 'node:child_process';
import { chmodSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const vite = ['node_modules/vite/bin/vite.js', 'build', '--logLevel', 'warn'];

for (const step of [
  ['node_modules/typescript/bin/tsc', '-p', '.'],
  [...vite, 'dashboard'],
  // Loading their modules one by one would add a third to the start-up of `check`. Dependencies stay outside.
  [...vite, '--ssr', 'src/cli/main.ts', '--outDir', 'dist/cli', '--assetsDir', '.'],
  [...vite, '--ssr', 'src/engine/worker.ts', '--outDir', 'dist/worker'],
]) {
  // Standard output stays clean: `npm pack` prints the tarball's name there.
  const { status } = spawnSync(process.execPath, step, { stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}
chmodSync('dist/cli/main.js', 0o755);
writeFileSync('dist/.built', '');
