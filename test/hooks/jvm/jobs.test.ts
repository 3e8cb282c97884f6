import { beforeAll, expect, test } from 'vitest';
import { perform, shown } from './works.js';

let played: Awaited<ReturnType<typeof perform>>;
beforeAll(async () => {
  played = await perform('jobs', ['jobs.Depot']);
});

test.each([
  ['in_scheduled', 'Depot.chase', 1, false],
  ['in_async', 'Depot.export', 1, true],
  ['in_jms', 'Depot.restock', 2, false],
  ['in_rabbit', 'Depot.invoice', 2, false],
  ['in_kafka', 'Depot.order', 2, false],
  ['in_plain_jms', 'Depot$Returns.onMessage', 2, false],
  ['in_plain_rabbit', 'Depot$Refunds.handleDelivery', 2, false],
  ['in_quartz', 'Depot$Sweep', 2, true],
])('%s is in a job %s of its own each time', (label, name, count, failed) => {
  const statements = played.sent(label, count);
  expect(new Set(statements.map(({ unit }) => unit.id)).size).toBe(count);
  for (const statement of statements) {
    expect(played.endOf(statement)).toMatchObject({ kind: 'job', name, failed });
    expect(shown(statement.frames.at(-1))).toContain(`work("${label}");`);
  }
});

test('each statement names the library that sent it, in a runner that is a command', () => {
  const statements = ['by_jooq', 'by_client', 'by_mybatis', 'by_hand'].flatMap((label) => played.sent(label));
  expect(statements.map(({ library }) => library)).toEqual(['jooq', 'sql', 'mybatis', 'sql']);
  expect(played.endOf(statements[0])).toMatchObject({ kind: 'command', name: 'Depot', failed: false });
});

test('a command keeps its own tasks, but not the jobs of a package that it starts', () => {
  expect(played.sent('in_own_task')[0].unit).toEqual(played.sent('by_jooq')[0].unit);
  for (const { unit, frames } of played.sent('in_unknown_job', 2)) {
    expect(unit).toBeUndefined();
    expect(shown(frames[2])).toBe('work("in_unknown_job"); <callback>');
    expect(frames[3]).toEqual([expect.stringMatching(/^guava-.*\.jar\/com\//), ...frames[3].slice(1, 3), 'package']);
  }
});

test('no value is sent, and no library is unknown', () => {
  expect(JSON.stringify([played.connections, played.ends])).not.toContain('hush');
  expect(played.notes).toEqual([]);
});
