import { join } from 'node:path';
import { goWithHook } from '../go/support.js';
import { conformance } from './suite.js';

const cwd = join(import.meta.dirname, 'go');
const [program, tests] = [join(cwd, '.cache/program'), join(cwd, '.cache/tests')];

conformance({
  runtime: 'go',
  orm: 'gorm',
  kinds: ['request'],
  has: ['parameters'],
  async prepare() {
    await goWithHook(cwd, ['build', '-o', program, '.']);
    await goWithHook(cwd, ['test', '-c', '-vet=off', '-o', tests, '.']);
    return { cwd, command: (act) => (act === 'tests' ? [tests] : [program, act]) };
  },
});
