import { expect, test } from 'vitest';
import { ExampleUnits } from '../../src/views/kept-units.js';
import { MAX_TIMELINES_IN_ALL } from '../../src/views/limits.js';

/** A parent after 100 other statements, and then a loop. */
function unit(id, length) {
  const shapes = ['other', 'parent', 'child'].map((sql) => ({ id: sql, sql }));
  const loops = [{ title: 'harmless' }, { title: 'wasteful', findingId: `f${id}` }];
  const timeline = Array.from({ length }, (_, at) =>
    at > 100 ? { shape: 2, loop: 1 } : { shape: at === 100 ? 1 : 0 },
  );
  return { summary: { id: `${id}` }, timeline: { length, unpack: () => ({ shapes, loops, timeline }) } };
}

test('every example is kept however large they are, as an excerpt with its parent if need be', () => {
  const examples = new ExampleUnits();
  const ids = Array.from({ length: 40 }, (_, id) => `${id}`);
  for (const id of ids) examples.add(unit(id, 20_000), () => ids);
  const kept = examples.all();
  expect(kept.map(({ summary }) => summary.id).sort()).toEqual(ids.toSorted());
  expect(kept.reduce((sum, { timeline }) => sum + timeline.length, 0)).toBeLessThan(1.5 * MAX_TIMELINES_IN_ALL);
  const { summary, timeline: excerpt } = kept.find(({ timeline }) => timeline.length < 100);
  const { shapes, loops, timeline } = excerpt.unpack();
  expect(timeline.slice(3, 7).map(({ shape }) => shapes[shape].sql)).toEqual(['other', 'parent', 'child', 'child']);
  expect(loops[timeline[5].loop].findingId).toBe(`f${summary.id}`);
});

test("units that are no finding's example do not pile up", () => {
  const examples = new ExampleUnits();
  for (let id = 0; id < 5000; id++) examples.add(unit(id, 3), () => ['7']);
  expect(examples.all().length).toBeLessThan(110);
  expect(examples.all().map(({ summary }) => summary.id)).toContain('7');
});
