import { defineConfig } from 'vitest/config';

/** Suites that need more than Node. Each lives in the folder of its name. */
const live = ['corpus', 'hooks', 'clients', 'browser', 'package'];

const project = (name, include, exclude, timeout) => ({
  test: {
    name,
    include: [include],
    exclude: ['**/node_modules/**', ...exclude],
    globalSetup: ['test/support/global-setup.ts'],
    testTimeout: timeout,
    hookTimeout: timeout * 3,
  },
});

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      project(
        'core',
        'test/**/*.test.ts',
        live.map((name) => `test/${name}/**`),
        60_000,
      ),
      ...live.map((name) => project(name, `test/${name}/**/*.test.ts`, [], 180_000)),
      project('bench', 'test/bench/*.bench.ts', [], 1_800_000),
    ],
  },
});
