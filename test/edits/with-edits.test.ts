import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Project } from '../../src/edits/project.js';
import { reportsWithEdits } from '../../src/edits/with-edits.js';
import { from } from '../by-call-site/hooked.js';
import { query } from '../support/simulation.js';
import { traffic, VIEW } from './django-traffic.js';
import { edited, folderWith, reportWithEdits } from './support.js';

test('with the source, a cure has edits and leads with their diff', async () => {
  const folder = folderWith({ 'views.py': VIEW });
  const [finding] = (await reportWithEdits(traffic(), folder)).findings;
  const { cure } = finding.sites[0];
  const text = '.prefetch_related("author")';
  expect(cure).toMatchObject({ safety: 'safe', options: [{ language: 'diff', at: { file: 'views.py', line: 2 } }] });
  expect(cure.edits).toEqual([{ file: 'views.py', line: 2, column: 45, endLine: 2, endColumn: 45, text }]);
  expect(cure.diff).toContain(`+    for book in Book.objects.filter(shelf=7)${text}:`);
  expect(edited(cure.edits, Project.at(folder))['views.py']).toBe(VIEW.replace('7)', `7)${text}`));
  expect(finding.cure).toBe(cure);
});

test.each([
  ['is missing', {}],
  ['has changed', { 'views.py': 'a = 1\n' }],
  ['does not parse', { 'views.py': `${VIEW}(` }],
])('if the source %s, the cure is the fragment', async (_, files) => {
  const [{ cure }] = (await reportWithEdits(traffic(), folderWith(files))).findings;
  expect(cure).toMatchObject({ safety: 'advice', edits: [] });
  expect(cure.options[0].code).toContain('queryset = queryset.select_related("author")');
});

test('rows that the unit writes are not safe to load ahead', async () => {
  const write = from(['views.py:4 page'], query('UPDATE authors SET name = $1 WHERE id = $2', ['A', 1]));
  const [{ cure }] = (await reportWithEdits(traffic([write]), folderWith({ 'views.py': VIEW }))).findings;
  expect(cure.safety).not.toBe('safe');
});

test('a live report follows the files', async () => {
  const [simulation, folder] = [traffic(), folderWith({ 'views.py': VIEW })];
  const source = { report: async () => simulation.report(), cureFacts: async () => simulation.collector.cureFacts() };
  const report = reportsWithEdits(source, folder);
  const columns = async () => (await report()).findings[0].cure.edits.map(({ column }) => column);
  expect([await columns(), await columns()]).toEqual([[45], [45]]);
  writeFileSync(join(folder, 'views.py'), VIEW.replace('7', '700'));
  expect(await columns()).toEqual([47]);
});
