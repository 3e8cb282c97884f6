// Checks the example workflow with actionlint, and the example Compose file with Compose, which needs no daemon for it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { installOnce, tool } from '../corpus/install.js';
import { run } from '../support/cli.js';

const TOOLS = ['actionlint=1.7.12', 'docker-compose=5.5.1'];
const PREFIX = `target/${TOOLS.join('-').replaceAll('=', '-')}`;
const WORKFLOW = 'examples/ci/github-actions.yml';

const here = import.meta.dirname;
const root = join(here, '..', '..');

beforeAll(() => {
  const create = ['create', '--yes', '--quiet', '--no-deps', '--channel', 'conda-forge', '--prefix'];
  return installOnce(here, [], PREFIX, () => tool(here, 'micromamba', [...create, join(here, PREFIX), ...TOOLS]));
});

const check = (name, ...args) => run(join(here, PREFIX, 'bin', name), args, { cwd: root });

test('actionlint accepts the example workflow, which has the permissions that upload-sarif needs', async () => {
  expect(await check('actionlint', WORKFLOW)).toMatchObject({ code: 0, stdout: '', stderr: '' });
  const permissions = readFileSync(join(root, WORKFLOW), 'utf8').match(/(?<=^ +)[\w-]+: (read|write)$/gm);
  expect(permissions).toEqual(['contents: read', 'actions: read', 'security-events: write']);
});

test('Compose accepts the example with no warning, its ports are on loopback, and the app finds the hooks', async () => {
  const file = 'examples/compose/compose.yaml';
  const { stdout, ...rest } = await check('docker-compose', '--file', file, 'config', '--format', 'json');
  expect(rest).toMatchObject({ code: 0, stderr: '' });
  const { services } = JSON.parse(stdout);
  const [, folder] = services.hooks.command;
  for (const name of ['hooks', 'app'])
    expect(services[name].volumes).toMatchObject([{ source: 'hooks', target: folder }]);
  const ports = Object.values(services).flatMap((service) => service.ports ?? []);
  expect(ports.map((port) => `${port.host_ip}:${port.published}`).sort()).toEqual([
    '127.0.0.1:3000',
    '127.0.0.1:6543',
    '127.0.0.1:7654',
  ]);
});
