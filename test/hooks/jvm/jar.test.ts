import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { scratch, succeed } from '../../support/cli.js';
import { AGENT, buildPlain, jar, java } from './support.js';

const root = join(import.meta.dirname, '../../..');
const committed = join(root, 'src/hooks/jvm/pgsleuth-hook.jar');

beforeAll(buildPlain);

test('the committed jar equals a fresh build', async () => {
  const fresh = join(scratch(), 'fresh.jar');
  await succeed(process.execPath, [join(root, 'scripts/build-jvm-hook.js'), fresh]);
  const advice = 'With JDK 17, run: node scripts/build-jvm-hook.js';
  expect(readFileSync(committed).equals(readFileSync(fresh)), advice).toBe(true);
});

test("none of its classes can take the place of the app's", async () => {
  const entries = (await succeed('jar', ['tf', committed])).stdout.trim().split('\n');
  expect(entries.filter((name) => !name.startsWith('pgsleuth/'))).toEqual(['META-INF/MANIFEST.MF']);
});

test.each([
  ['pgjdbc', 'org/'],
  ['junit', '(org/junit/(runner|internal|rules|[A-Z])|junit/|org/hamcrest/)'],
])('the JVM verifies %s, however it is woven', async (name, classes) => {
  const [command, ...args] = java('plain.Verify', [jar(name), classes], { jars: [], options: [AGENT] });
  const [verified, patches] = (await succeed(command, args)).stdout.split(' ').map(Number);
  expect(verified).toBeGreaterThan(200);
  expect(patches).toBeGreaterThan(20);
});
