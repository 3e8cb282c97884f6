import { beforeAll, expect, test } from 'vitest';
import { install, recorded } from './support.js';

let run: Awaited<ReturnType<typeof recorded>>;

beforeAll(async () => {
  await install();
  run = await recorded('paths', ['-c', 'import work; work.main()']);
});

test.each(['celery', 'rq', 'dramatiq', 'huey', 'django'])('each job of %s is a unit', (queue) => {
  const [first, second] = run.sent(queue, 2).map((statement) => run.endOf(statement));
  expect([first, second]).toMatchObject(
    Array(2).fill({ kind: 'job', name: expect.stringMatching(/^(work\.)?digest$/) }),
  );
  expect([first.failed, second.failed, first.id === second.id]).toEqual([false, false, false]);
  const [broken] = run.sent(`broken_${queue}`);
  expect(run.endOf(broken)).toMatchObject({ name: expect.stringMatching(/broken$/), failed: true });
  expect(broken.places.map(([text]) => text)).toEqual([expect.stringContaining('execute('), 'send(label)']);
});

test("a coroutine is a job of Django's too, and a task that is called as a function is none", () => {
  expect(run.sent('async_django')[0].unit).toMatchObject({ kind: 'job', name: 'work.digest_async' });
  for (const label of ['called_celery', 'called_dramatiq']) expect(run.sent(label)[0].unit).toBeUndefined();
});

test.each([
  ['by_click', 'books export', false],
  ['by_failing_click', 'refuse', true],
  ['by_flask', 'reindex', false],
  ['by_typer', 'tidy', false],
])('the command of %s is a unit', (label, name, failed) => {
  expect(run.endOf(run.sent(label)[0])).toMatchObject({ kind: 'command', name, failed });
});

test('a command that hosts an unknown worker is no unit, and each job is a call', () => {
  const hosted = run.sent('hosted', 6);
  expect(hosted.map(({ unit }) => unit)).toEqual(Array(6).fill(undefined));
  expect(new Set(hosted.map(({ call }) => call)).size).toBe(3);
});
