import { execFileSync } from 'node:child_process';
import { mkdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { codeOf } from '../../src/server/source-code.js';
import { scratch } from '../support/cli.js';
import { finding, report, sampleSource } from './sample.js';
import { start } from './start.js';

const TEXT = Array.from({ length: 30 }, (_, at) => `line ${at + 1}\r\n`).join('');

function project(files) {
  const root = realpathSync(scratch());
  for (const [file, text] of Object.entries({ 'outside.py': TEXT, 'app-2/views.py': TEXT, ...files })) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), text);
  }
  return join(root, 'app');
}

const read = (folder, file, line = 1) => codeOf(finding({ source: { file, line } }), folder);

test('the API gives the code around the lines of a finding, and takes no path', async () => {
  const folder = project({ 'app/views.py': TEXT, 'app/other.py': TEXT });
  const findings = [
    finding({ source: { file: 'views.py', line: 10 }, parentSource: { file: join(folder, 'views.py'), line: 30 } }),
  ];
  const { send } = await start({ project: folder, source: sampleSource({ report: report({ findings }) }) });
  const [own, parent] = (await send('GET /api/findings/f1/code')).body;
  expect(own).toMatchObject({ file: 'views.py', line: 10, path: join(folder, 'views.py'), firstLine: 6 });
  expect([own.lines[4], own.lines.length, parent.lines.at(-1)]).toEqual(['line 10', 9, 'line 30']);
  expect((await send('GET /api/findings/f1/code?file=other.py')).status).toBe(400);
  expect((await send('GET /api/findings/other.py/code')).status).toBe(404);
});

test('nothing outside the project is read, by a path or by a link', async () => {
  const folder = project({ 'app/views.py': TEXT, 'app/.env': TEXT });
  symlinkSync('../outside.py', join(folder, 'link.py'));
  symlinkSync('../app-2', join(folder, 'linked'));
  symlinkSync('.env', join(folder, 'harmless.py'));
  symlinkSync('views.py', join(folder, 'alias.py'));
  const outside = join(folder, '../outside.py');
  for (const file of [
    '../outside.py',
    'a/../../outside.py',
    outside,
    '../app-2/views.py',
    'link.py',
    'linked/views.py',
    'harmless.py',
    'views.py\0.py',
  ])
    expect(await read(folder, file), file).toEqual([]);
  expect(await read(folder, 'alias.py')).toHaveLength(1);
  expect(await read('/', outside)).toEqual([]);
});

test('dotfiles, settings, secrets and data are not shown', async () => {
  const hidden =
    '.env .git/hook.py id_rsa key.pem db.yml dump.sql settings.py site/local_settings.py site/settings/prod.py config/initializers/mail.rb db.config.js Secrets.java aws_credentials.ts';
  const shown =
    'views.py templates/list.html app/views/_row.html.erb src/Owner.java password_reset.py app/views/settings/edit.erb';
  const folder = project(Object.fromEntries(`${hidden} ${shown}`.split(' ').map((file) => [`app/${file}`, TEXT])));
  for (const file of hidden.split(' ')) expect(await read(folder, file), file).toEqual([]);
  for (const file of shown.split(' ')) expect(await read(folder, file), file).toHaveLength(1);
});

test('what is read is bounded, and only ever a text file', async () => {
  const folder = project({
    'app/views.py': TEXT,
    'app/big.py': 'x\n'.repeat(600_000),
    'app/long.py': 'x'.repeat(5000),
    'app/binary.py': 'a\0b',
    'app/folder.py/a': '',
  });
  execFileSync('mkfifo', [join(folder, 'pipe.py')]);
  for (const file of ['big.py', 'binary.py', 'folder.py', 'pipe.py', 'gone.py'])
    expect(await read(folder, file), file).toEqual([]);
  expect(await read(folder, 'views.py', 31)).toEqual([]);
  expect((await read(folder, 'long.py'))[0].lines[0]).toHaveLength(241);
  const stack = Array.from({ length: 30 }, (_, at) => ({ file: 'views.py', line: at + 1 }));
  expect(await codeOf(finding({ stack }), folder)).toHaveLength(12);
});
