import fc from 'fast-check';
import { expect, test } from 'vitest';
import { announcing, newMark, withoutContext } from '../../src/proxy/mark.js';
import { contextMessage } from '../support/speaker.js';

const mark = newMark();

function message(type, body) {
  const header = Buffer.from(`${type}\0\0\0\0`);
  header.writeInt32BE(Buffer.from(body).length + 4, 1);
  return Buffer.concat([header, Buffer.from(body)]);
}

/** Each chunk is overwritten after its turn, as the relay's buffer is. */
function inChunks(rewrite, bytes, sizes) {
  const passed = [];
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const chunk = Buffer.from(bytes.subarray(at, at + sizes[turn % sizes.length]));
    at += chunk.length;
    passed.push(Buffer.from(rewrite(chunk)));
    chunk.fill(0);
  }
  return Buffer.concat(passed);
}

const sizes = fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1 });

test("takes out this run's messages and nothing else, however the stream is cut", () => {
  const ours = fc.string().map((text) => ({ bytes: contextMessage(mark, text), kept: false }));
  const others = fc.oneof(
    fc.tuple(fc.constantFrom('Q', 'd', 'B', 'S'), fc.uint8Array({ maxLength: 60 })).map((it) => message(...it)),
    fc.constantFrom(
      contextMessage(newMark(), '{}'),
      message('d', mark.slice(0, -1)),
      message('Q', mark),
      message('d', contextMessage(mark, '{}')),
    ),
  );
  const stream = fc.array(
    fc.oneof(
      ours,
      others.map((bytes) => ({ bytes, kept: true })),
    ),
  );
  const joined = (parts) => Buffer.concat(parts.map(({ bytes }) => bytes));
  fc.assert(
    fc.property(stream, sizes, (parts, cuts) => {
      expect(inChunks(withoutContext(mark), joined(parts), cuts)).toEqual(joined(parts.filter(({ kept }) => kept)));
    }),
    { seed: 3, numRuns: 500 },
  );
});

test('passes all that follows an impossible length', () => {
  const bytes = Buffer.concat([Buffer.from('d\xff\0\0\0', 'latin1'), contextMessage(mark, '{}')]);
  expect(inChunks(withoutContext(mark), bytes, [3])).toEqual(bytes);
});

test('adds the mark once, between two messages and after the login', () => {
  const login = [message('R', 'SZ SZ'), message('N', 'S'), message('R', [0, 0, 0, 0])];
  const rest = [message('S', 'a\0b\0'), message('S', 'c\0d\0'), message('Z', 'I')];
  const marked = Buffer.concat([...login, message('S', `pgsleuth\0${mark}\0`), ...rest]);
  fc.assert(
    fc.property(sizes, (cuts) => {
      expect(inChunks(announcing(mark), Buffer.concat([...login, ...rest]), cuts)).toEqual(marked);
    }),
    { seed: 3 },
  );
  const refused = Buffer.concat([login[0], message('E', 'SFATAL\0\0')]);
  expect(inChunks(announcing(mark), refused, [1])).toEqual(refused);
});
