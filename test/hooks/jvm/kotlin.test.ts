import { beforeAll, expect, test } from 'vitest';
import { JUNIT, perform, shown } from './works.js';

let played: Awaited<ReturnType<typeof perform>>;
beforeAll(async () => {
  played = await perform('shelves', [...JUNIT, '-c', 'shelves.ShelfSpec'], { profiles: 'kotlin' });
});

/** The lines outside the helper that sends. */
const linesOf = (label, count = 1) =>
  played
    .sent(label, count)[0]
    .frames.slice(1)
    .map((frame) => shown(frame).replace(' <callback>', ''));

test("a library's inline function is at the line that calls it, and its loop is that line's", () => {
  expect(linesOf('in_inlined', 2)).toEqual(['listOf("in_inlined", "in_inlined").map(Sql::send) <loop>']);
  expect(linesOf('in_comparator', 2)[0]).toBe('listOf(2, 1).sortedBy { Sql.send("in_comparator") } <loop>');
});

test("the app's inline function has its own line too", () => {
  const call = 'audited { Sql.send("in_inline_lambda") }';
  expect(linesOf('in_own_inline')).toEqual(['Sql.send("in_own_inline")', call]);
  expect(linesOf('in_inline_lambda')).toEqual([call]);
});

test("a sequence's callback is a loop", () => {
  const line = 'sequenceOf(1, 2).map { Sql.send("in_sequence") }.toList()';
  expect(linesOf('in_sequence', 2)).toEqual([`${line} <loop>`, line]);
});

test('a Kotest test follows its coroutine to another dispatcher, and ends with its result', () => {
  const [suspended] = played.sent('in_coroutine');
  const name = 'shelves.ShelfSpec > suspends and fails';
  expect(suspended.phase).toBeUndefined();
  expect(played.endOf(suspended, 'test')).toMatchObject({ name, failed: true });
  expect(played.endOf(played.sent('in_own_inline')[0], 'test')).toMatchObject({ failed: false });
});

test("Kotest's data are no names, and its callbacks are set-up", () => {
  const rows = played.sent('in_rows', 2).map((statement) => played.endOf(statement, 'test'));
  expect(rows.map(({ name }) => name)).toEqual(Array(2).fill('shelves.ShelfSpec > rows'));
  expect(JSON.stringify(played.ends)).not.toContain('hush');
  expect(played.sent('in_fixture', 2).map(({ phase }) => phase)).toEqual(['setup', 'setup']);
  expect(played.notes).toEqual([]);
});
