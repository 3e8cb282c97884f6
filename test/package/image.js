// Builds the Dockerfile and the Compose example's app with buildah, and runs both against a throwaway Postgres.
// It needs Linux, root and the npm registry, but no container engine or image registry:
//
//   node test/package/image.js [NODE_BINARY]
//
// The base image is made from this machine's files, with NODE_BINARY as its Node.
import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import pg from 'pg';
import { freePort, startPostgres } from '../../scripts/postgres.js';

const node = resolve(process.argv[2] ?? process.execPath);
process.chdir(fileURLToPath(new URL('../..', import.meta.url)));
const home = fs.mkdtempSync(join(tmpdir(), 'pgsleuth-image-'));
fs.chmodSync(home, 0o755);

const output = (command, ...args) =>
  execFileSync(command, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }).trim();
const locate = (command) => fs.realpathSync(output('sh', '-c', `command -v ${command}`));
const STORE = ['--storage-driver', 'vfs', '--root', join(home, 'store'), '--runroot', join(home, 'run')];
const buildah = (...args) => output('buildah', ...STORE, ...args);

/** Node, npm, a shell and the few tools that the Dockerfiles call, with their libraries. */
function makeBase() {
  const container = buildah('from', 'scratch');
  const root = buildah('mount', container);
  const copy = (from, to = from) => fs.cpSync(from, join(root, to), { recursive: true, dereference: true });
  const tools = ['env', 'ln', 'install'].map((name) => [locate(name), `/usr/bin/${name}`]);
  for (const [from, to] of [[node, '/usr/local/bin/node'], [locate('sh'), '/bin/sh'], ...tools]) {
    copy(from, to);
    for (const library of output('ldd', from).match(/\/\S+/g)) copy(library);
  }
  // The bundler's native module needs one more.
  copy(join(dirname(output('ldd', node).match(/\/\S+\/libc\.so\S*/)[0]), 'librt.so.1'));
  copy(dirname(dirname(locate('npm'))), '/usr/local/lib/npm');
  fs.symlinkSync('../lib/npm/bin/npm-cli.js', join(root, 'usr/local/bin/npm'));
  copy('/etc/ssl/certs/ca-certificates.crt');
  for (const folder of ['tmp', 'root']) fs.mkdirSync(join(root, folder));
  const env = [
    'PATH=/usr/local/bin:/usr/bin:/bin',
    'NODE_EXTRA_CA_CERTS=/etc/ssl/certs/ca-certificates.crt',
    `npm_config_registry=${output('npm', 'config', 'get', 'registry')}`,
  ];
  buildah('config', ...env.flatMap((entry) => ['--env', entry]), container);
  buildah('commit', '--quiet', '--rm', container, 'localhost/base');
}

/** Builds the Dockerfile in `folder`, and gives the image's settings and a container of it. */
function build(name, folder) {
  const flags = ['--isolation', 'chroot', '--format', 'docker', '--pull-never', '--build-arg', 'BASE=localhost/base'];
  execFileSync('buildah', [...STORE, 'build', ...flags, '--tag', name, folder], { stdio: 'inherit' });
  const { config } = JSON.parse(buildah('inspect', '--type', 'image', name)).Docker;
  const container = buildah('from', '--pull-never', `localhost/${name}`);
  const runArguments = (command, env, volume) => {
    const variables = Object.entries(env).flatMap(([key, value]) => ['--env', `${key}=${value}`]);
    return [
      ...STORE,
      'run',
      '--isolation',
      'chroot',
      ...variables,
      ...(volume ? ['--volume', volume] : []),
      container,
      '--',
      ...command,
    ];
  };
  return { config, root: buildah('mount', container), runArguments };
}

const running = [];

/** The process that buildah runs, at the end of its chain of children. */
function innermost(pid) {
  const [child] = spawnSync('pgrep', ['-P', String(pid)], { encoding: 'utf8' }).stdout.split('\n');
  return child ? innermost(Number(child)) : pid;
}

function start({ config, runArguments }, env, volume) {
  const command = [...(config.Entrypoint ?? []), ...config.Cmd];
  const child = spawn('buildah', runArguments(command, env, volume), { stdio: ['ignore', 'ignore', 'inherit'] });
  running.push(child);
  return child;
}

async function stop(child) {
  if (child.exitCode !== null || child.signalCode !== null) return child.exitCode;
  process.kill(innermost(child.pid), 'SIGTERM');
  return (await once(child, 'exit'))[0];
}

async function until(what, holds) {
  for (const end = Date.now() + 30_000; !(await holds()); await sleep(200)) assert(Date.now() < end, `No ${what}`);
}

const postgres = await startPostgres();
try {
  makeBase();
  const [image, app] = [build('pgsleuth', '.'), build('app', 'examples/compose/app')];
  assert(!fs.existsSync(join(image.root, 'opt/pgsleuth/node_modules/typescript')), 'Development tools were shipped');

  const client = new pg.Client(postgres.url);
  await client.connect();
  await client.query(fs.readFileSync('examples/compose/schema.sql', 'utf8'));
  await client.end();

  // A chroot shares this machine's network, so everything is moved to free loopback ports.
  const [port, httpPort, appPort] = await Promise.all([freePort(), freePort(), freePort()]);
  const env = {
    PGSLEUTH_UPSTREAM: postgres.url,
    PGSLEUTH_LISTEN: `127.0.0.1:${port}`,
    PGSLEUTH_DASHBOARD: `127.0.0.1:${httpPort}`,
    PGSLEUTH_TOKEN: 'example',
    PGSLEUTH_RECORD: 'run.capture',
  };
  const healthy = () =>
    spawnSync('buildah', image.runArguments(image.config.Healthcheck.Test.slice(1), env)).status === 0;
  assert(!healthy(), 'The health check passes with nothing running');
  const sidecar = start(image, env);
  await until('passing health check', healthy);
  assert.equal(fs.statSync(`/proc/${innermost(sidecar.pid)}`).uid, 1000);

  // As Compose does: a new volume takes the owner of the image's folder, and a container of the image fills it.
  const volume = join(home, 'hooks');
  const { uid, gid } = fs.statSync(join(image.root, 'data'));
  fs.mkdirSync(volume);
  fs.chownSync(volume, uid, gid);
  output('buildah', ...image.runArguments(['pgsleuth', 'hooks', '/data'], {}, `${volume}:/data`));
  const compose = fs.readFileSync('examples/compose/compose.yaml', 'utf8');
  const entries = [...compose.matchAll(/: \S*\/pgsleuth\/(\S+)/g)].map(([, entry]) => entry);
  assert.equal(entries.filter((entry) => fs.existsSync(join(volume, entry))).length, 4, 'A hook is missing');

  const appEnv = {
    DATABASE_URL: postgres.url.replace(`:${postgres.port}/`, `:${port}/`),
    NODE_OPTIONS: /NODE_OPTIONS: (.*)/.exec(compose)[1],
    HOST: '127.0.0.1',
    PORT: appPort,
  };
  start(app, appEnv, `${volume}:/pgsleuth:ro`);
  await until(
    'answer from the app',
    async () => (await fetch(`http://127.0.0.1:${appPort}/books`).catch(() => {}))?.ok,
  );
  const get = (path) => fetch(`http://127.0.0.1:${httpPort}${path}?token=example`);
  const [finding] = (await (await get('/api/report')).json()).findings;
  assert.equal(finding?.rule, 'n-plus-one');
  assert.deepEqual(finding.source, { file: 'server.js', line: 12 });
  assert.equal((await get('/app.js')).status, 200);

  const asked = performance.now();
  assert.equal(await stop(sidecar), 0);
  const stopMs = Math.round(performance.now() - asked);
  const analyzed = spawnSync('buildah', image.runArguments(['pgsleuth', 'analyze', 'run.capture'], {}));
  assert.equal(analyzed.status, 1, `The capture lacks the finding: ${analyzed.stdout}${analyzed.stderr}`);
  console.log(`The image works on Node ${output(node, '--version')}. It stopped ${stopMs} ms after SIGTERM.`);
} finally {
  await Promise.all(running.map(stop));
  await postgres.stop();
  fs.rmSync(home, { recursive: true, force: true });
}
