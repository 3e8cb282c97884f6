import { join } from 'node:path';
import { describe } from 'vitest';
import { RUNTIMES } from '../php/runtimes.js';
import { hookedEnv } from '../php/support.js';
import { conformance } from './suite.js';

const cwd = join(import.meta.dirname, 'php');

describe.each(RUNTIMES)('%s', (_name, install) => {
  conformance({
    runtime: 'php',
    orm: 'eloquent',
    kinds: ['request', 'job', 'command'],
    has: ['parameters'],
    lacks: ['reported server'],
    async prepare() {
      const { php, phpunit } = await install();
      const scripts = { tests: [phpunit, '--do-not-cache-result', 'LibraryTest.php'] };
      return { cwd, env: hookedEnv(), command: (act) => [php, ...(scripts[act] ?? [`${act}.php`])] };
    },
  });
});
