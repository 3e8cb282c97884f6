// The hook's own workings, on the oldest and the newest Node. The other suites run on the machine's.
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { expectHooked, expectLines, expectSuite, observeCommand, perRequest } from '../support.js';
import { edge, sharedApps } from './project.js';

const [oldest, newest] = [edge('oldest'), edge('newest')];
beforeAll(() => Promise.all([oldest.install(), newest.install()]));

test.each([oldest, newest])('the $name Node: requests, children and threads', async ({ node }) => {
  const script = `"${node}" pg.js && "${node}" processes.cjs`;
  const { seen, stderr } = await observeCommand(sharedApps, ['sh', '-c', script]);
  expectLines(seen, ['script', 'awaited', 'together', 'pipelined', 'called-back', 'nested', 'each']);
  for (const label of ['awaited', 'nested', 'each']) expect(perRequest(seen[label])).toEqual([1, 1, 1, 1]);
  expect(stderr).not.toContain('Warning');
});

test('the newest Node: node:test, on TypeScript that it strips itself', async () => {
  const SHOP = join(sharedApps, 'shop.ts');
  expectSuite(
    (await observeCommand(sharedApps, [newest.node, '--test', 'node.spec.js'], { SHOP })).seen,
    'node.spec.js',
  );
});

describe('the permission model', () => {
  const root = join(sharedApps, '../../../..');
  // The app may read its own files, and not the hook's.
  const readable = ['test', 'node_modules', 'package.json'].map((it) => `--allow-fs-read=${join(root, it)}`);
  const flags = process.allowedNodeEnvironmentFlags;
  const ownFlags = [flags.has('--permission') ? '--permission' : '--experimental-permission', '--allow-worker'];
  if (flags.has('--allow-net')) ownFlags.push('--allow-net');

  test.each([
    ["the machine's Node", [process.execPath, ...ownFlags, ...readable]],
    ['the newest Node', [newest.node, '--permission', '--allow-net', ...readable]],
  ])('lets the hook work on %s, however it is started', async (_, node) => {
    const line = (label) => `${node.map((word) => `'${word}'`).join(' ')} report.cjs ${label}`;
    const child = `child_process.execSync(${JSON.stringify(line('child'))})`;
    const script = `${line('shell')} && node -e "$CHILD"`;
    expectHooked((await observeCommand(sharedApps, [...node, 'report.cjs', 'direct'])).seen, ['direct']);
    expectHooked((await observeCommand(sharedApps, ['sh', '-c', script], { CHILD: child })).seen, ['shell', 'child']);
  });
});
