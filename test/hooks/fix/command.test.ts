import { execFileSync } from 'node:child_process';
import { appendFileSync, existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test, vi } from 'vitest';
import { check } from '../support.js';
import { djangoProject, install, python } from './support.js';

beforeAll(install);

const HEAD = 'import os\nimport time\n\nfrom .models import Author, Book, Tag\n';
const view = (name, body) => `\n\ndef ${name}():\n${body.map((line) => `    ${line}\n`).join('')}`;
const listing = (name, read = 'book.author.name') => view(name, [`return [${read} for book in Book.objects.all()]`]);
const PLAIN = HEAD + listing('authors');
const cured = (text) => text.replace('.all()', '.all().prefetch_related("author")');
const VIEWS = 'shop/views.py';

test('it keeps the good edits, and finds each bad one by halving', async () => {
  const source = [
    HEAD,
    listing('authors'),
    listing('publishers', 'book.publisher.name'),
    // Each of these notices that its author has been loaded ahead.
    listing('changes', '(len(book._state.fields_cache), book.author.name)'),
    listing('breaks', '(1 / (1 - len(book._state.fields_cache)), book.author.name)'),
  ].join('');
  const paths = ['authors', 'publishers', 'changes', 'breaks'];
  const project = await djangoProject({ [VIEWS]: source });
  const before = await project.answers(paths);
  const { code, stdout, stderr } = await project.fix(paths);

  expect(code, stderr).toBe(0);
  expect(stderr).toMatch(/^pgsleuth fix runs the command several times.*\nRun 1, /);
  expect(project.read(VIEWS), stdout).toBe(
    cured(source).replace(/(?<=publisher.name.*all\(\))/, '.prefetch_related("publisher")'),
  );
  expect(await project.answers(paths)).toBe(before);
  expect(stdout).toContain('GET /authors: 13 -> 2 statements');
  expect(stdout).toContain('+    return [book.author.name for book in Book.objects.all().prefetch_related("author")]');
  expect(stdout).toContain('taken back, as GET /breaks failed.');
  expect(stdout).toContain("taken back, as the command's output had");
  expect(stdout).toContain('2 places fixed, 2 left. Statements:');
  expect(readdirSync(project.cwd).sort()).toEqual(['get.py', 'settings.py', 'shop']);
});

test('--diff writes a patch of the findings that are named, and leaves uncommitted work as it was', async () => {
  const source = (PLAIN + listing('publishers', 'book.publisher.name')).replaceAll('\n', '\r\n');
  const project = await djangoProject({ [VIEWS]: source });
  const { cwd, env } = project;
  const { report } = await check([python, 'get.py', 'authors', 'publishers'], { cwd, env });
  const { id } = report.findings.find(({ table }) => table === 'shop_author');
  const { code, stdout } = await project.fix(['authors', 'publishers'], ['--diff', 'edits.patch', id]);
  expect([code, project.read(VIEWS)]).toEqual([0, source]);
  expect(stdout).toContain('No file was changed. Apply the edits with: git apply edits.patch');
  execFileSync('git', ['apply', '--whitespace=nowarn', 'edits.patch'], { cwd });
  expect(project.read(VIEWS)).toBe(cured(source));
});

test.each([
  ['a command that fails', [], 'echo oops >&2; exit 7', 4, /oops\n.*exited with code 7/],
  ['one that fails when it is run again', [], `mkdir once && ${python} get.py authors`, 4, /can be run again/],
  ['one that sends no statement', [], 'true', 3, /No statement came through/],
  ['an unknown id', ['nope'], `${python} get.py authors`, 2, /no finding "nope"/],
])('it changes nothing for %s', async (_, args, script, exitCode, message) => {
  const project = await djangoProject({ [VIEWS]: PLAIN });
  const { code, stderr } = await project.start(args, ['sh', '-c', script]).done;
  expect([code, project.read(VIEWS)], stderr).toEqual([exitCode, PLAIN]);
  expect(stderr).toMatch(message);
});

test('a loop that the command itself uses up is not taken for cured', async () => {
  const source =
    HEAD +
    view('once', [
      'if not Tag.objects.filter(name="done").exists():',
      '    Tag.objects.create(name="done")',
      '    print([book.author.name for book in Book.objects.all()])',
    ]);
  const project = await djangoProject({ [VIEWS]: source });
  const { code, stdout } = await project.fix(['once']);
  expect([code, project.read(VIEWS)]).toEqual([0, source]);
  expect(stdout).toContain('It showed only in the first run');
});

test("a command that adds rows each time does not get a good edit blamed for another route's growth", async () => {
  const source =
    PLAIN +
    view('grows', [
      'Tag.objects.create(name="more")',
      'return [Tag.objects.get(pk=pk).name for pk in Tag.objects.values_list("pk", flat=True)]',
    ]);
  const project = await djangoProject({ [VIEWS]: source });
  const { stdout } = await project.fix(['authors', 'grows']);
  expect(project.read(VIEWS), stdout).toBe(cured(source));
});

/** Starts `fix`, and returns once the command is running with the edit. It goes on when `hold` is removed. */
async function heldInTrial() {
  const project = await djangoProject({ [VIEWS]: PLAIN, hold: '' });
  const script = `if grep -q prefetch ${VIEWS}; then touch held; while [ -e hold ]; do sleep 0.1; done; fi; ${python} get.py authors`;
  const started = project.start([], ['sh', '-c', script]);
  await vi.waitUntil(() => existsSync(join(project.cwd, 'held')), { timeout: 150_000, interval: 50 });
  expect(project.read(VIEWS)).toBe(cured(PLAIN));
  return { ...started, project, release: () => rmSync(join(project.cwd, 'hold')) };
}

test('Ctrl-C takes the edits back', async () => {
  const { project, child, done } = await heldInTrial();
  child.kill('SIGINT');
  const { code, stderr } = await done;
  expect([code, project.read(VIEWS)], stderr).toEqual([3, PLAIN]);
  expect(existsSync(join(project.cwd, '.pgsleuth-fix'))).toBe(false);
});

test('a second fix is refused, and after a kill the next one takes the edits back and keeps later work', async () => {
  const { project, child, done, release } = await heldInTrial();
  const refused = await project.start([], ['true']).done;
  expect([refused.code, project.read(VIEWS)]).toEqual([2, cured(PLAIN)]);
  expect(refused.stderr).toContain('Another pgsleuth fix');

  child.kill('SIGKILL');
  release();
  await done;
  appendFileSync(join(project.cwd, VIEWS), '# later work\n');
  const { stderr } = await project.start([], ['true']).done;
  expect(stderr).toContain(`Took back an interrupted run's edits in ${VIEWS}.`);
  expect(project.read(VIEWS)).toBe(`${PLAIN}# later work\n`);
});

test('a file that is edited meanwhile keeps that edit, and loses the unconfirmed one', async () => {
  const { project, done, release } = await heldInTrial();
  writeFileSync(join(project.cwd, VIEWS), `# mine\n${project.read(VIEWS)}`);
  release();
  const { code, stderr } = await done;
  expect([code, project.read(VIEWS)]).toEqual([3, `# mine\n${PLAIN}`]);
  expect(stderr).toContain(`${VIEWS} was changed while fix ran`);
});
