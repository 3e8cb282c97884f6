import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sift } from '../../src/fix/halving.js';
import { range } from '../support/simulation.js';

async function sifted(kinds) {
  const trials = [];
  const result = await sift(range(kinds.length, 0), async (items) => {
    trials.push(items);
    const clashes = items.filter((at) => kinds[at] === 'clashes').length > 1;
    const objection = items.some((at) => kinds[at] === 'bad') || clashes ? 'bad' : undefined;
    return { items, objection, whyUseless: (at) => (kinds[at] === 'useless' ? 'useless' : undefined) };
  });
  return { ...result, trials };
}

test('good edits take one run, and one bad edit in 32 takes few', async () => {
  expect((await sifted(Array(32).fill('good'))).trials).toHaveLength(1);
  for (const bad of [0, 13, 31]) {
    const { dropped, trials } = await sifted(range(32, 0).map((at) => (at === bad ? 'bad' : 'good')));
    expect([...dropped]).toEqual([[bad, 'bad']]);
    expect(trials.length).toBeLessThanOrEqual(11);
  }
});

test('exactly what is kept has passed a run, and no good edit is lost', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.constantFrom('good', 'bad', 'useless', 'clashes')), async (kinds) => {
      const { kept, trial, dropped } = await sifted(kinds);
      const wanted = range(kinds.length, 0).filter((at) => kinds[at] === 'good' || at === kinds.indexOf('clashes'));
      expect(kept).toEqual(wanted);
      expect(trial?.items ?? []).toEqual(wanted);
      expect(dropped.size).toBe(kinds.length - kept.length);
    }),
  ));
