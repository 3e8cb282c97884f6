import { afterEach, expect, test, vi } from 'vitest';
import { announce } from '../../src/cli/announce.js';
import { showProgress } from '../../src/cli/progress.js';
import { styleFor } from '../../src/formats/style.js';
import { finding, report, site } from '../gate/fixtures.js';

afterEach(() => vi.useRealTimers());

function watched() {
  vi.useFakeTimers();
  const printed = [];
  let current = report();
  let changed = () => {};
  const source = {
    report: vi.fn(async () => current),
    analysed: vi.fn(() => 0),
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
  return { printed, see, finish, source };
}

test('a finding is printed once, when it has stopped growing, and again after the view is cleared', async () => {
  const { printed, see } = watched();
  const counts = [];
  for (const statements of [3, 40, 40, 80, 80]) {
    await see([finding('a', { sites: [site({ statements })] })]);
    counts.push(printed.length);
  }
  expect(counts).toEqual([0, 0, 1, 1, 1]);
  await see([finding('a')], { before: { clearedAt: 1 } });
  await vi.runAllTimersAsync();
  expect(printed).toHaveLength(2);
});

test('a finding that never stops growing is printed all the same, and so is a late one', async () => {
  const { printed, see, finish } = watched();
  for (let statements = 1; statements < 20; statements++) await see([finding('a', { sites: [site({ statements })] })]);
  expect(printed).toHaveLength(1);
  finish(report({ findings: [finding('a'), finding('late')] }));
  expect(printed).toEqual([expect.stringContaining('books.a_id'), expect.stringContaining('books.late_id')]);
});

test('under heavy traffic the report is seldom asked for, and a finding is printed once it calms down', async () => {
  const { printed, see, source } = watched();
  let statements = 0;
  source.analysed.mockImplementation(() => statements);
  for (let tick = 0; tick < 10; tick++) {
    statements += 5_000;
    await see([finding('a', { sites: [site({ statements })] })]);
  }
  expect([source.report.mock.calls.length, printed.length]).toEqual([1, 0]);
  await vi.advanceTimersByTimeAsync(1_400);
  expect(printed).toHaveLength(1);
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

test('progress shows only on long work, and sparingly in a log', () => {
  const lines = [];
  let now = 0;
  const progress = showProgress({ write: (text) => lines.push(text) }, () => now);
  for (; now < 10_000; now += 100) progress.update(now * 1e4, 1e8);
  progress.clear();
  expect(lines).toEqual(['Analysing: 10% of 100.0 MB\n', 'Analysing: 60% of 100.0 MB\n']);
});
