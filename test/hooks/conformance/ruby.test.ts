import { join } from 'node:path';
import { conformance } from './suite.js';

const cwd = join(import.meta.dirname, 'ruby');
const files = { tests: 'library_test.rb' };

conformance({
  runtime: 'ruby',
  orm: 'rails',
  kinds: ['request', 'job', 'command'],
  has: ['parameters'],
  prepare: () => ({ cwd, command: (act) => ['ruby', files[act] ?? `${act}.rb`] }),
});
