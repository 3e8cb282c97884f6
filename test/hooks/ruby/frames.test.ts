import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lineAt } from '../support.js';
import { folder, staged } from './support.js';

const cwd = folder('scripts');

test('flags the frame that stands in a loop, in each way that Ruby has to write one', async () => {
  const { sent, notes } = await staged(cwd, ['ruby', '-w', 'loops.rb']);
  const labels = readFileSync(join(cwd, 'loops.rb'), 'utf8').match(/\b(loop|once)_\w+/g);
  expect(labels).toHaveLength(17);
  for (const label of labels) {
    const looping = sent(label)[0].frames.filter((frame) => frame.slice(3).includes('loop'));
    const expected = label.startsWith('loop') ? [label] : label.endsWith('by_caller') ? ['# the caller'] : [];
    expect(
      looping.map(([file, line]) => lineAt({ file, line }, cwd)),
      label,
    ).toEqual(expected.map((text) => expect.stringContaining(text)));
  }
  expect(['once_transaction', 'once_bare'].map((label) => sent(label)[0].library)).toEqual(['rails', 'sql']);
  expect(['in_factory', 'once_tap'].map((label) => sent(label)[0].phase)).toEqual(['setup', undefined]);
  expect(notes).toEqual([]);
});

test("names RSpec's examples without their parameters, and ends a skipped one as failed", async () => {
  const { sent, endOf } = await staged(cwd, ['ruby', 'rows_spec.rb']);
  const ends = [...sent('in_row', 2), ...sent('in_pending')].map((statement) => endOf(statement, 'test'));
  expect(ends).toMatchObject([
    { name: 'Reset connects', failed: false },
    { name: 'Reset connects', failed: false },
    { name: 'Reset is pending', failed: true },
  ]);
});
