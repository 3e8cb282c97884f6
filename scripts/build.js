// Compiles the source and bundles the dashboard into dist/.
import { spawnSync } from 'node:child_process';
import { chmodSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

for (const step of [
  ['node_modules/typescript/bin/tsc', '-p', '.'],
  ['node_modules/vite/bin/vite.js', 'build', 'dashboard', '--logLevel', 'warn'],
]) {
  // Standard output stays clean: `npm pack` prints the tarball's name there.
  const { status } = spawnSync(process.execPath, step, { stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}
chmodSync('dist/cli/main.js', 0o755);
writeFileSync('dist/.built', '');
