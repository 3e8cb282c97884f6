import { join } from 'node:path';
import { install, python } from '../python/support.js';
import { conformance } from './suite.js';

const cwd = join(import.meta.dirname, 'python');
const commands = { tests: ['-m', 'pytest', '-q', '-p', 'no:cacheprovider', 'test_library.py'] };

conformance({
  runtime: 'python',
  orm: 'sqlalchemy',
  kinds: ['request', 'job', 'command', 'graphql'],
  has: ['parameters', 'call'],
  async prepare() {
    await install();
    const env = { PYTHONPATH: join(cwd, 'site-packages') };
    return { cwd, env, command: (act) => [python, ...(commands[act] ?? [`${act}.py`])] };
  },
});
