import { expect, test } from 'vitest';
import { renderMarkdown } from '../../src/formats/markdown.js';
import { renderSarif } from '../../src/formats/sarif.js';
import { styleFor } from '../../src/formats/style.js';
import { renderTerminal } from '../../src/formats/terminal.js';
import { placeAnswer } from '../../src/mcp/answers.js';
import { placesOf } from '../../src/places/place.js';
import { runOf } from '../formats/sarif-run.js';
import { judged } from '../gate/fixtures.js';
import { traffic, VIEW } from './django-traffic.js';
import { folderWith, reportWithEdits } from './support.js';

const ADDED = '+    for book in Book.objects.filter(shelf=7).prefetch_related("author"):';

test('every output shows the edit, and its safety', async () => {
  const report = judged(await reportWithEdits(traffic(), folderWith({ 'views.py': VIEW })));
  const terminal = renderTerminal(report, styleFor({}, {}));
  const mcp = placeAnswer(placesOf(report.findings)[0], report).join('\n');
  for (const text of [terminal, renderMarkdown(report), mcp]) {
    expect(text).toContain(ADDED);
    expect(text).toContain('This edit is safe.');
  }
  expect(terminal).toMatch(/views\.py:2\n +- {4}for book/);
  expect(renderMarkdown(report)).toContain('```diff\n--- a/views.py');
  expect(mcp).toContain(JSON.stringify(report.findings[0].cure.edits));

  const [{ fixes }] = runOf(renderSarif(report, process.cwd(), '1.0.0')).results;
  const deletedRegion = { startLine: 2, startColumn: 45, endLine: 2, endColumn: 45 };
  expect(fixes).toMatchObject([
    {
      properties: { safety: 'safe' },
      artifactChanges: [
        {
          artifactLocation: { uri: 'views.py' },
          replacements: [{ deletedRegion, insertedContent: { text: '.prefetch_related("author")' } }],
        },
      ],
    },
  ]);
});
