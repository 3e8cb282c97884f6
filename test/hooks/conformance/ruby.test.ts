import { join } from 'node:path';
import { describe } from 'vitest';
import { otherRuby } from '../ruby/runtimes.js';
import { conformance } from './suite.js';

const cwd = join(import.meta.dirname, 'ruby');
const files = { tests: 'library_test.rb' };

describe.each([
  ["the system's Ruby", async () => ({ ruby: 'ruby', env: {} })],
  ['Ruby 2.7', () => otherRuby('2.7')],
  ['Ruby 4.0', () => otherRuby('4.0')],
])('%s', (_name, install) => {
  conformance({
    runtime: 'ruby',
    orm: 'rails',
    kinds: ['request', 'job', 'command'],
    has: ['parameters'],
    async prepare() {
      const { ruby, env } = await install();
      return { cwd, env, command: (act) => [ruby, files[act] ?? `${act}.rb`] };
    },
  });
});
