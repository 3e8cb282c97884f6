import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

/** Suites that need more than Node. Each lives in the folder of its name. */
const live = ['corpus', 'hooks', 'clients', 'browser', 'package'];

/**
 * The corpus runs each program with hooks and without. CI has time for both only on Hibernate 7, so it leaves these to
 * `npm run test:corpus`.
 */
const restOfCorpus = [
  ...['django', 'prisma', 'rails', 'sequelize', 'spring', 'sqlalchemy', 'typeorm'].map((it) => `${it}/${it}`),
  'hibernate/hibernate5',
  'hibernate/hibernate5-hooks',
].map((name) => `test/corpus/${name}.test.ts`);

/** The suites start thousands of short processes, and these settings spare each of them some work. */
const env = {
  // Without a cache of bytecode, each run would compile its framework again.
  PYTHONDONTWRITEBYTECODE: '',
  PYTHONPYCACHEPREFIX: join(import.meta.dirname, '.cache', 'bytecode'),
  MAVEN_OPTS: `-XX:TieredStopAtLevel=1 -XX:+UseSerialGC ${process.env.MAVEN_OPTS ?? ''}`,
};

const project = (name, include, exclude, timeout) => ({
  test: {
    name,
    env,
    include: [include].flat(),
    exclude: ['**/node_modules/**', ...exclude],
    globalSetup: ['test/support/global-setup.ts'],
    testTimeout: timeout,
    hookTimeout: timeout * 3,
  },
});

export default defineConfig({
  test: {
    maxWorkers: 3,
    projects: [
      project(
        'core',
        'test/**/*.test.ts',
        live.map((name) => `test/${name}/**`),
        60_000,
      ),
      ...live.map((name) => project(name, `test/${name}/**/*.test.ts`, restOfCorpus, 180_000)),
      project('corpus-rest', restOfCorpus, [], 180_000),
      project('bench', 'test/bench/*.bench.ts', [], 1_800_000),
    ],
  },
});
