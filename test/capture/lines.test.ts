import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ExecutionScanner } from '../../src/capture/scanner.js';

const number = fc.oneof(
  fc.integer(),
  fc.maxSafeInteger(),
  fc.bigInt(0n, 2n ** 48n).map(Number),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
);
const key = fc.option(number);
const line = fc
  .tuple(
    fc.array(number, { minLength: 10, maxLength: 10 }),
    fc.array(fc.oneof(key, fc.array(key))),
    fc.array(key),
    fc.constantFrom([], [null, 7], [{ tags: { route: '/é]' } }]),
  )
  .map(([figures, args, cells, rest]) => JSON.stringify([...figures, args, cells, ...rest]));

/** What the scanner read, spelt as JSON again. */
function scanned(text) {
  const bytes = Buffer.from(`1\n${text}\n2`);
  const found = new ExecutionScanner().scan(bytes, 2, bytes.length - 2);
  const tail = found?.context === undefined ? JSON.parse(found?.rest ?? '[]') : [null, found.context];
  return found && JSON.stringify([...found.figures, found.args, found.cells, ...tail]);
}

test('an execution is read from its bytes as JSON.parse reads it', () => {
  fc.assert(
    fc.property(line, (text) => void expect(scanned(text)).toBe(text)),
    { seed: 1, numRuns: 500 },
  );
});

test.each([
  '[1,2,3,4,5,6,7,8,9,[],[]]',
  '[1,2,3,4,5,6,7,8,9,null,[],[]]',
  '[1,2,3,4,5,6,7,8,9,0,[]]',
  '[1,2,3,4,5,6,7,8,9,0,[],[1,]]',
  '[1,2,3,4,5,6,7,8,9,0,[1,],[]]',
  '[1,2,3,4,5,6,7,8,9,0,[[1],],[]]',
  '[1,2,3,4,5,6,7,8,9,0,[[[1]]],[]]',
  '[1,2,3,4,5,6,7,8,9,0,[],[[1]]]',
  '[1,2,3,4,5,6,7,8,9,0,[],[1,[2]]]',
  '[1,2,3,4,5,6,7,8,9,0,["a"],[]]',
  '[1,2,3,4,5,6,7,8,9,0,[],[1-2]]',
  '[1,2,3,4,5,6,7,8,9,0,[],[nul]]',
  '[1,2,3,4,5,6,7,8,9,0,[],[]]]',
  '[1,2,3,4,5,6,7,8,9,0,[],[1]',
])('%s is no execution', (text) => {
  expect(scanned(text)).toBeUndefined();
});
