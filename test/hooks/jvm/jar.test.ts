import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { buildJar, digestLine, JAR } from '../../../scripts/build-jvm-hook.js';
import { succeed } from '../../support/cli.js';
import { AGENT, buildPlain, jar, java } from './support.js';

beforeAll(buildPlain);

test('the committed jar was built from these sources', () => {
  expect(readFileSync(JAR).includes(digestLine()), 'Run: node scripts/build-jvm-hook.js').toBe(true);
});

test('building it twice gives the same bytes', () => {
  expect(buildJar().equals(buildJar())).toBe(true);
});

test.each(['pgjdbc', 'pgjdbc-9.4'])('the JVM verifies all of %s, however it is woven', async (name) => {
  const [command, ...args] = java('plain.Verify', [jar(name)], { jars: [], options: [AGENT] });
  const counts = (await succeed(command, args)).stdout.trim().split('\n').map(Number);
  expect(counts).toHaveLength(5);
  expect(Math.min(...counts)).toBeGreaterThan(200);
});
