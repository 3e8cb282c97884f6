// How the hook gets into a build, and what happens where it cannot.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { goLoaders } from '../../../src/cli/go-loader.js';
import { pgsleuth, run, scratch, succeed } from '../../support/cli.js';
import { createDatabase } from '../../support/database.js';
import { builtHooks, check, lineAt } from '../support.js';
import { goWithHook, shop, shopSchema } from './support.js';

function folderWith(files: Record<string, string>) {
  const folder = join(scratch(), 'my project');
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  }
  return folder;
}

/** Prints whether it has its tag and the hook, which alone tells a child that has no variables of the door. */
const TAGGED = {
  'go.mod': 'module tagged\n\ngo 1.22\n',
  'tag.go': '//go:build mine\n\npackage main\n\nconst tag = "mine"\n',
  'main.go': `package main
    import ("bytes"; "fmt"; "os/exec")
    func main() {
      child := exec.Command("/usr/bin/env")
      child.Env = []string{}
      variables, _ := child.Output()
      fmt.Println(tag, bytes.Contains(variables, []byte("PGSLEUTH_HOOK_DOOR")))
    }`,
  'own tool': '#!/bin/sh\necho "$2" >> "$1"\nshift\nexec "$@"\n',
};

test("the user's GOFLAGS and -toolexec still apply, also from folders with spaces", async () => {
  const cwd = folderWith({ ...TAGGED, 'tmp/.keep': '' });
  const GOFLAGS = `-tags=mine '-toolexec="${cwd}/own tool" "${cwd}/calls"'`;
  const { stdout, stderr } = await check(['go', 'run', '.'], { cwd, env: { GOFLAGS, TMPDIR: join(cwd, 'tmp') } });
  // The build's own Node processes are not taken for an app that has lost its hook.
  expect(stderr).not.toContain('NODE_OPTIONS');
  expect(stdout).toMatch(/^mine true$/m);
  expect(readFileSync(join(cwd, 'calls'), 'utf8')).toMatch(/compile\n.*link\n/s);
});

test('the flags of `go env -w` still apply, and a Makefile keeps a GOFLAGS of its own', async () => {
  const saved = 'GOFLAGS=-tags=mine\nGOPRIVATE=example.com\n';
  const Makefile = 'GOFLAGS ?= -ldflags "-X main.unused=1"\nall:\n\tgo run $(GOFLAGS) .\n\tgo env GOPRIVATE\n';
  const cwd = folderWith({ ...TAGGED, saved, Makefile });
  const { stdout } = await check(['make'], { cwd, env: { GOFLAGS: undefined, GOENV: join(cwd, 'saved') } });
  expect(stdout).toMatch(/main\.unused=1.*\nmine true\n.*\nexample\.com\n/);
  expect(readFileSync(join(cwd, 'saved'), 'utf8')).toBe(saved);
});

test("a second run compiles nothing but runs its tests, and Go's own cache of results is not disturbed", async () => {
  const args = ['test', '-vet=off', '-x', './plain'];
  const plain = async () => (await succeed('go', args, { cwd: shop })).stdout;
  await plain();
  const runs = [await check(['go', ...args], { cwd: shop }), await check(['go', ...args], { cwd: shop })];
  for (const { stdout } of runs) expect(stdout).toMatch(/^ok\s+pgsleuth\/shop\/plain\s+[\d.]+s$/m);
  expect(runs[1].stderr).not.toMatch(/compile -o/);
  expect(await plain()).toContain('(cached)');
});

test('a program that is built in a run holds none of its secrets, and has its lines under -trimpath', async () => {
  const program = join(scratch(), 'program');
  const env = { APP_URL: await createDatabase(shopSchema) };
  // This names the app's files as -trimpath does, without compiling the standard library again.
  const build = `go build '-gcflags=pgsleuth/shop/...=-trimpath=${shop}=>pgsleuth/shop' -o ${program} ./cmd/benchmark`;
  const script = `${build} && ${program} pgx 1 && echo "secrets $PGSLEUTH_HOOK_SECRET $(dirname "$PGSLEUTH_HOOK_RUN")"`;
  const { stdout, report } = await check(['sh', '-c', script], { cwd: shop, env });
  expect(lineAt(report.findings[0].source, shop)).toContain('FROM stocks');
  const bytes = readFileSync(program);
  for (const secret of /^secrets (\S+) (\S+)$/m.exec(stdout).slice(1)) expect(bytes.includes(secret)).toBe(false);
  expect(await run(program, ['pgx', '1'], { env })).toMatchObject({ code: 0, stderr: '' });
});

test('a program that was built before is judged from the wire, and the summary says how to get lines', async () => {
  const cwd = scratch();
  await succeed('go', ['build', '-buildvcs=false', '-o', join(cwd, 'program'), '.'], {
    cwd: join(import.meta.dirname, '../../corpus/gorm'),
  });
  const { report, stdout, stderr } = await check(['./program', 'to-one'], {
    cwd,
    env: { DATABASE_URL: await createDatabase() },
  });
  expect(report.findings).toContainEqual(expect.objectContaining({ rule: 'n-plus-one', table: 'drivers' }));
  expect((stdout + stderr).replace(/\s+/g, ' ')).toContain('To get lines, build it within the command');
});

test('a library that the hook does not know is built as it is, with a note in every run', async () => {
  const cwd = folderWith({
    'go.mod': 'module app\n\ngo 1.22\n\nrequire github.com/lib/pq v1.99.0\n\nreplace github.com/lib/pq => ./pq\n',
    'pq/go.mod': 'module github.com/lib/pq\n',
    // The hook's edits fit this, but its files then do not compile.
    'pq/pq.go': `package pq\nimport (_ "context"; _ "crypto/tls"; _ "net"; _ "time")\ntype Connector struct{}\ntype conn struct{}
func (c *Connector) open() {}\nfunc (cn *conn) processParameterStatus(r *int) {}\n`,
    'main.go': 'package main\nimport ("os"; _ "github.com/lib/pq")\nfunc main() { println(os.Getenv("DATABASE_URL")) }',
  });
  const DATABASE_URL = await createDatabase();
  for (const _ of [1, 2]) {
    const { report, stderr } = await check(['go', 'run', '.'], { cwd, env: { DATABASE_URL } });
    expect(report.notices[0].message).toContain('this version of lib/pq is not known');
    // A driver with no hook must go on being pointed at the proxy.
    expect(new URL(/^postgres.*/m.exec(stderr)[0]).port).not.toBe(new URL(DATABASE_URL).port);
  }
});

test('a Go that the hook does not know compiles its own files, and is noted', async () => {
  const cwd = folderWith({
    compile: '#!/bin/sh\nif [ "$1" = -V=full ]; then echo "compile version go1.99.0"; else echo "$@"; fi\n',
    'print.go': 'package fmt\n',
  });
  const folder = scratch();
  const script = goLoaders({ hooks: builtHooks, scratch: folder, env: {} })[0].part.replace('-toolexec=', '');
  const env = { PGSLEUTH_HOOK_NOTES: join(folder, 'notes'), TOOLEXEC_IMPORTPATH: 'fmt' };
  const compile = async (...args) => (await succeed(script, [join(cwd, 'compile'), ...args], { cwd, env })).stdout;
  expect(await compile('-V=full')).toMatch(/^compile version go1\.99\.0/);
  expect(await compile('-o', 'a', '-goversion', 'go1.99.0', 'print.go')).toBe('-o a -goversion go1.99.0 print.go\n');
  const note = JSON.parse(readFileSync(env.PGSLEUTH_HOOK_NOTES, 'utf8'));
  expect(note).toEqual({ runtime: 'go', kind: 'stepped-aside', detail: 'Go 1.99.0 is not known' });
});

test("hooks that are written into a Go project are none of that project's packages", async () => {
  const cwd = folderWith(TAGGED);
  expect((await pgsleuth(['hooks', 'hooks'], { cwd })).stdout).toMatch(/^GOFLAGS='-toolexec=/m);
  expect((await goWithHook(cwd, ['list', './...'])).stdout).toBe('tagged\n');
});
