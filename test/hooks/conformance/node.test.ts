import { cpSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { edge } from '../node/libraries/project.js';
import { conformance } from './suite.js';

const cwd = join(import.meta.dirname, 'node');
const files = { tests: 'library.test.js' };

conformance({
  runtime: 'node',
  orm: 'sequelize',
  kinds: ['request', 'job', 'graphql'],
  has: ['parameters'],
  async prepare() {
    const { install, packages } = edge('oldest');
    await install();
    // The other packages are pgsleuth's own.
    const installed = join(cwd, 'node_modules');
    rmSync(installed, { recursive: true, force: true });
    cpSync(join(cwd, 'dispatcher'), join(installed, 'dispatcher'), { recursive: true });
    for (const name of ['graphile-worker', 'graphql']) symlinkSync(join(packages, name), join(installed, name));
    return { cwd, command: (act) => [process.execPath, files[act] ?? `${act}.js`] };
  },
});
