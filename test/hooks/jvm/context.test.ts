import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { succeed } from '../../support/cli.js';
import { createDatabase, jdbcUrl } from '../../support/database.js';
import { lineAt } from '../support.js';
import { AGENT, buildPlain, java, LIBRARY, plain, tap } from './support.js';

beforeAll(buildPlain);

test.each([
  ['by fingerprint', []],
  ['by walking, where throwables have no trace', ['-XX:-StackTraceInThrowable']],
])('a loop is one message, and a stack has one number: %s', async (_how, options) => {
  const { url, messages } = await tap(await createDatabase(LIBRARY));
  const [command, ...args] = java('plain.Script', [jdbcUrl(url), jdbcUrl(url)], { options: [AGENT, ...options] });
  expect((await succeed(command, args, { cwd: plain })).stdout).toBe('16\n16\n');

  const [first, second] = [messages.slice(0, messages.length / 2), messages.slice(messages.length / 2)];
  expect(second).toEqual(first);
  expect(first.map(({ hello }) => hello).filter(Boolean)).toEqual([first[0].hello]);
  expect(first[0].hello).toEqual({ runtime: 'jvm', process: expect.any(String), root: plain });
  const [list, loop, ...more] = first.filter(({ frames }) => frames[0][2] === 'Library.countBooks');
  expect(more).toEqual([]);
  expect(loop.stack).not.toBe(list.stack);
  expect(loop.frames).toEqual([
    [join(plain, 'src/plain/Library.java'), expect.any(Number), 'Library.countBooks'],
    [join(plain, 'src/plain/Script.java'), expect.any(Number), 'Script.main'],
  ]);
  expect(lineAt({ file: loop.frames[0][0], line: loop.frames[0][1] }, plain)).toContain('// the loop');
});
