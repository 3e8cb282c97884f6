import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { assertWritable, writeAtomically } from '../../src/cli/files.js';
import { formatBaseline } from '../../src/gate/baseline/format.js';
import { loadBaseline } from '../../src/gate/baseline/load.js';
import { configSchema } from '../../src/gate/config/schema.js';
import { loadSettings } from '../../src/gate/config/settings.js';
import { scratch } from '../support/cli.js';
import { accepting, finding, scope } from './fixtures.js';

function saved(content) {
  const file = join(scratch(), 'file.json');
  fs.writeFileSync(file, content);
  return file;
}

const utf16 = (text) => Buffer.from(text, 'utf16le');

describe.each([
  ['a BOM', (text) => `\ufeff${text}`],
  ['UTF-16LE', (text) => utf16(`\ufeff${text}`)],
  ['UTF-16BE', (text) => utf16(`\ufeff${text}`).swap16()],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['trailing commas', (text) => text.replace(/(["\d\]}])(?=\n *[\]}])/g, '$1,')],
  ['comments', (text) => `// why\n${text.replaceAll('\n', ' /* what */\n')}`],
])('saved with %s', (_, save) => {
  test('a config reads like a clean one', async () => {
    const config = { budgets: { routes: { '/café/*': { rows: 5 } } }, ignore: [{ id: 'a', reason: 'see //wiki' }] };
    const settings = await loadSettings({ config: saved(save(JSON.stringify(config, null, 2))) });
    expect(settings).toMatchObject({ budgets: config.budgets, policy: { ignore: config.ignore } });
  });

  test('a baseline reads like a clean one', async () => {
    const baseline = accepting({ findings: [finding('a', { routes: ['/é'] })], scopes: [scope('__proto__')] });
    expect((await loadBaseline(saved(save(formatBaseline(baseline))), false)).content).toEqual(baseline);
  });
});

test.each([
  ['{\n  "budget": {}\n}', ':2:3: budget: Unknown key. Did you mean "budgets"?'],
  [
    '{"budgets":{"routes":{"/a":{"round_trips":1}}}}',
    ':1:29: budgets.routes["/a"].round_trips: Unknown key. Did you mean "roundTrips"?',
  ],
  ['{"rules":{"n+1":{}}}', 'Unknown key. Use one of: eager-non-pk-join, '],
  ['{"rules":{"nplusone":{}}}', 'Did you mean "n-plus-one"?'],
  ['{"rules":{"n-plus-one":"off"}}', 'such as { "enabled": false }'],
  ['{"budgets":{"run":{"rows":"10"}}}', ':1:20: budgets.run.rows: Expected a number, but found "10".'],
  ['{"budgets":{"run":{"rows":1.5}}}', 'Expected a whole number, but found 1.5.'],
  ['{"budgets":{"run":{"rows":-1}}}', 'Expected 0 or more, not -1.'],
  ['{"failOn":"hihg"}', '"hihg" is not allowed. Did you mean "high"?'],
  ['{"ignore":[{"id":"a"}]}', ':1:12: ignore[0].reason: This is required.'],
  ['{"ignore":[{"id":"a","reasn":"x"}]}', 'Did you mean "reason"?'],
  ['{"ignore":[{"reason":"x"}]}', 'Say what to ignore'],
  ['{"version":2,"future":1}', ':1:2: Format version 2 is newer than 1. Upgrade pgsleuth.'],
  ['{"rtt":1,\r\n"rtt":2}', ':2:1: "rtt" is given twice.'],
  ['{"rtt":1 "orm":"sql"}', ':1:10: Expected a comma'],
  ["{'rtt':1}", 'double quotes'],
  ['{\n<<<<<<< HEAD\n}', ':2:1: This is a merge conflict.'],
  ['{"version":"1"}', 'Expected 1, but found "1".'],
  ['[]', ':1:1: Expected an object'],
  ['', 'The file is empty.'],
  ['['.repeat(100_000), 'nested too deeply'],
  [Buffer.from('{\n"ignore":"caf\xe9"}', 'latin1'), ':2:14: This is not UTF-8'],
  [utf16('{}'), 'nor UTF-16 with a byte-order mark. Save the file as UTF-8.'],
])('bad config %#: the error has the file, the place and the remedy', async (content, message) => {
  const config = saved(content);
  const error = await loadSettings({ config }).catch((thrown) => thrown);
  expect(error.message).toContain(message);
  expect(error.message.startsWith(`${config}:`)).toBe(true);
  expect(error.exitCode).toBe(2);
});

test('flags take precedence over the config, and a threshold leaves its rule on', async () => {
  const config = saved('{"failOn":"medium","rtt":5,"orm":"rails","rules":{"n-plus-one":{"threshold":5}}}');
  expect(await loadSettings({ config, rtt: 0, failOn: 'none' })).toMatchObject({
    failOn: 'none',
    policy: { rttMs: 0, orm: 'rails', rules: { 'n-plus-one': { enabled: true, threshold: 5 } } },
  });
});

test('a config may name appCode, and one with budgets.automatic still opens', async () => {
  const config = saved('{"appCode":["**/shop-core/**"],"budgets":{"automatic":false}}');
  expect((await loadSettings({ config })).policy.appCode).toEqual(['**/shop-core/**']);
});

test('a file that is named must exist, except a baseline about to be written', async () => {
  const file = join(scratch(), 'missing.json');
  await expect(loadSettings({ config: file })).rejects.toThrow(`Cannot read ${file}: no such file`);
  await expect(loadBaseline(file, false)).rejects.toThrow('--update-baseline');
  expect(await loadBaseline(file, true)).toEqual({ file, update: true });
});

test('a newer baseline, or another kind of file, is not replaced', async () => {
  await expect(loadBaseline(saved('{"version":4}'), true)).rejects.toThrow('Upgrade pgsleuth');
  await expect(loadBaseline(saved('{"name":"shop"}'), true)).rejects.toThrow('Unknown key');
});

test('config.schema.json is current (npm run generate rewrites it)', async () => {
  const schema = {
    ...z.toJSONSchema(configSchema, { io: 'input', target: 'draft-7' }),
    // Editors built on VS Code's JSON service read these two.
    allowComments: true,
    allowTrailingCommas: true,
  };
  await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot('../../config.schema.json');
});

test('the example in the docs is a valid config', async () => {
  const page = fs.readFileSync(new URL('../../docs/config.md', import.meta.url), 'utf8');
  const settings = await loadSettings({ config: saved(/```jsonc\n(.*?)```/s.exec(page)[1]) });
  expect(Object.keys(settings.budgets)).toEqual(['run', 'unit', 'routes', 'scopes']);
});

test('a write replaces the file behind a link in one step, and leaves nothing else', () => {
  const file = saved('old');
  const link = `${file}.link`;
  fs.symlinkSync(file, link);
  const reader = fs.openSync(file, 'r');
  writeAtomically(link, 'new');
  expect([fs.readFileSync(reader, 'utf8'), fs.readFileSync(file, 'utf8')]).toEqual(['old', 'new']);
  fs.closeSync(reader);
  expect(fs.readdirSync(join(file, '..'))).toEqual(['file.json', 'file.json.link']);
});

test('a path that cannot be written is refused in advance', () => {
  expect(() => assertWritable(scratch())).toThrow('it is a folder');
  expect(() => assertWritable(join(saved(''), 'report.json'))).toThrow(/^Cannot write .*report\.json/);
});
