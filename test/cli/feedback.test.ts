import { afterEach, expect, test, vi } from 'vitest';
import { announce } from '../../src/cli/announce.js';
import { showProgress } from '../../src/cli/progress.js';
import { styleFor } from '../../src/formats/style.js';
import { finding, report } from '../gate/fixtures.js';

afterEach(() => vi.useRealTimers());

function watched() {
  vi.useFakeTimers();
  const printed = [];
  let current = report();
  let changed = () => {};
  const source = {
    report: async () => current,
    onChange(listener) {
      changed = listener;
      return () => {};
    },
  };
  const { finish } = announce(source, (text) => printed.push(text), styleFor({}, {}));
  async function see(findings, changes = {}) {
    current = report({ findings, ...changes });
    changed();
    await vi.advanceTimersToNextTimerAsync();
  }
  return { printed, see, finish };
}

test('a finding is printed once, when it has stopped growing, and again after the view is cleared', async () => {
  const { printed, see } = watched();
  const counts = [];
  for (const statements of [3, 40, 40, 80, 80]) {
    await see([finding('a', { statements })]);
    counts.push(printed.length);
  }
  expect(counts).toEqual([0, 0, 1, 1, 1]);
  await see([finding('a')], { before: { clearedAt: 1 } });
  await vi.runAllTimersAsync();
  expect(printed).toHaveLength(2);
});

test('a finding that never stops growing is printed all the same, and so is a late one', async () => {
  const { printed, see, finish } = watched();
  for (let statements = 1; statements < 20; statements++) await see([finding('a', { statements })]);
  expect(printed).toHaveLength(1);
  finish(report({ findings: [finding('a'), finding('late')] }));
  expect(printed).toEqual([expect.stringContaining('books.a_id'), expect.stringContaining('books.late_id')]);
});

test("a migration's loops are folded away, and one is printed in full once the app runs it too", async () => {
  const { printed, see, finish } = watched();
  await see([...'abcde'].map((id) => finding(id, { origin: 'migration' })));
  await vi.runAllTimersAsync();
  finish(report({ findings: [finding('e', { source: { file: 'views.py', line: 3 } })] }));
  expect(printed).toEqual([
    expect.stringMatching(/^\nOutside the app's code +5 in a migration(\n●.*){3}\n… and 2 more\n$/),
    expect.stringMatching(/books\.e_id.*views\.py:3.*cure/s),
  ]);
});

test('heavy traffic is looked at less often, unless a finding is waiting', async () => {
  const { see } = watched();
  const waits = [];
  for (const [statements, findings] of [
    [10, []],
    [20, []],
    [9_000, []],
    [18_000, [finding('a')]],
    [27_000, [finding('a')]],
  ]) {
    const start = Date.now();
    await see(findings, { totals: { statements } });
    waits.push(Date.now() - start);
  }
  expect(waits).toEqual([700, 700, 700, 4_000, 700]);
});

test('progress shows only on long work, and sparingly in a log', () => {
  const lines = [];
  let now = 0;
  const progress = showProgress({ write: (text) => lines.push(text) }, () => now);
  for (; now < 10_000; now += 100) progress.update(now * 1e4, 1e8);
  progress.clear();
  expect(lines).toEqual(['Analysing: 10% of 100.0 MB\n', 'Analysing: 60% of 100.0 MB\n']);
});
