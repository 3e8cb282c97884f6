import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readErrorResponse, readParameterStatus, readRowDescription } from '../../src/wire/backend.js';
import { UTF8 } from '../../src/wire/encoding.js';
import { Framer } from '../../src/wire/framer.js';
import { ProtocolError, Reader } from '../../src/wire/reader.js';
import { readStartup } from '../../src/wire/startup.js';
import { errorResponse, int32, join, message, parameterStatus, rowDescription, startup } from './messages.js';

describe('the framer', () => {
  test('gives the wanted head of each message, however the stream is cut', () => {
    const bodies = fc.array(fc.uint8Array({ maxLength: 3000, size: 'max' }), { maxLength: 8 });
    const cuts = fc.array(fc.oneof(fc.integer({ min: 1, max: 6 }), fc.integer({ min: 1, max: 9000 })), {
      minLength: 1,
    });
    const property = fc.property(bodies, cuts, fc.nat(4000), (sent, sizes, head) => {
      const seen = [];
      const framer = new Framer({
        wanted: (_, size) => Math.min(size, head),
        message: (type, body) => seen.push([type, body.size, body.bytes.toString('hex', body.at, body.end)]),
      });
      const stream = join(sent.map((body) => message('d', body)));
      for (let at = 0, cut = 0; at < stream.length; at += sizes[cut++ % sizes.length]) {
        framer.push(stream, at, Math.min(stream.length, at + sizes[cut % sizes.length]));
      }
      expect(seen).toEqual(sent.map((body) => [0x64, body.length, Buffer.from(body).toString('hex', 0, head)]));
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  test.each([3, -1])('refuses the length %i', (length) => {
    const framer = new Framer({ wanted: () => 0, message: () => {} });
    expect(() => framer.push(join('Q', int32(length)), 0, 5)).toThrow(ProtocolError);
  });
});

test.each([
  ['ErrorResponse', readErrorResponse, errorResponse('22012', 'no'), { code: '22012', message: 'no' }],
  ['ParameterStatus', readParameterStatus, parameterStatus('a', 'b'), { parameterName: 'a', parameterValue: 'b' }],
  ['RowDescription', readRowDescription, rowDescription(['id', 23]), [{ name: 'id', dataTypeID: 23 }]],
])('%s is read when whole, and refused when it ends early', (_, read, bytes, expected) => {
  expect(read(new Reader().open(bytes, 5, bytes.length), UTF8)).toMatchObject(expected);
  for (let end = 5; end < bytes.length; end++) {
    expect(() => read(new Reader().open(bytes, 5, end), UTF8)).toThrow(ProtocolError);
  }
});

test.each([
  [{ options: '-c search_path=a,\\ b' }, 'a, b'],
  [{ options: '-c geqo=off  -csearch_path=a' }, 'a'],
  [{ options: '--search-path=a' }, 'a'],
  [{ search_path: 'b', options: '-c search_path=a' }, 'b'],
  [{ options: '-c' }, undefined],
])('the start-up parameters %j set the search path', (parameters, searchPath) => {
  expect(readStartup(startup(parameters)).get('search_path')).toBe(searchPath);
});
