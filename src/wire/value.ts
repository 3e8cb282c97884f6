import { keyOfInteger, keyOfTimestamp, mapBinaryArray, withNumericText } from './binary.js';
import { int32At, isAscii } from './bytes.js';
import { type Encoding, UTF8 } from './encoding.js';
import { hashBytes } from './hash.js';
import { argumentOfText, type Key, keyOfText, keyOfUtf8, NO_KEY } from './key.js';
import { DAY_SECONDS, hashMoment } from './moment.js';
import type { Kind } from './types.js';

const OPEN_BRACE = 0x7b;
const SPACE = 0x20;

/** The key of a value that is not NULL. */
export function keyOfValue(
  kind: Kind,
  binary: boolean,
  bytes: Buffer,
  from: number,
  to: number,
  encoding: Encoding,
): Key {
  if (kind === 'boolean' || kind === 'float' || kind === 'json' || kind === 'array') return NO_KEY;
  if (!binary) return keyOfEncoded(bytes, from, to, encoding);
  switch (kind === 'custom' || kind === 'unspecified' ? guessKind(kind, bytes, from, to) : kind) {
    case 'integer':
      return keyOfInteger(bytes, from, to);
    case 'text':
      return keyOfEncoded(bytes, from, to, encoding);
    case 'uuid':
    case 'bytea':
      return hashBytes(bytes, from, to);
    case 'oid':
      return to - from === 4 ? int32At(bytes, from) >>> 0 : NO_KEY;
    case 'numeric':
      return withNumericText(bytes, from, to, keyOfUtf8) ?? NO_KEY;
    case 'date':
      return to - from === 4 ? hashMoment(int32At(bytes, from) * DAY_SECONDS, 0) : NO_KEY;
    case 'timestamp':
      return keyOfTimestamp(bytes, from, to);
    default:
      return NO_KEY;
  }
}

/** As `keyOfValue`, but an array gives its elements' keys. */
export function argumentOfValue(
  kind: Kind,
  binary: boolean,
  bytes: Buffer,
  from: number,
  to: number,
  encoding: Encoding,
): Key | Key[] {
  if (mayBeArray(kind)) {
    if (binary) {
      const keys = keysOfBinaryArray(bytes, from, to, encoding);
      if (keys) return keys;
    } else if (from < to && bytes[from] === OPEN_BRACE) {
      return argumentOfText(encoding.decode(bytes, from, to));
    }
  }
  return keyOfValue(kind, binary, bytes, from, to, encoding);
}

export const mayBeArray = (kind: Kind): boolean =>
  kind === 'array' || kind === 'unspecified' || kind === 'custom' || kind === 'other';

const keysOfBinaryArray = (bytes: Buffer, from: number, to: number, encoding: Encoding): Key[] | undefined =>
  mapBinaryArray(bytes, from, to, NO_KEY, (kind, start, end) => keyOfValue(kind, true, bytes, start, end, encoding));

/**
 * What a binary value of an unknown type most likely is. Enums and citext travel as text, and a domain as its base
 * type. A binary parameter with no type at all is, from node-postgres, a Buffer.
 */
export function guessKind(kind: 'custom' | 'unspecified', bytes: Buffer, from: number, to: number): Kind {
  const size = to - from;
  const integerSized = size === 2 || size === 4 || size === 8;
  if (kind === 'unspecified') return integerSized && bytes[from] === 0 ? 'integer' : 'bytea';
  if (size === 16 && !isAscii(bytes, from, to)) return 'bytea';
  for (let at = from; at < Math.min(to, from + 16); at++) {
    const byte = bytes[at] as number;
    if (byte < SPACE || byte === 0xff) return integerSized ? 'integer' : 'bytea';
  }
  return 'text';
}

function keyOfEncoded(bytes: Buffer, from: number, to: number, encoding: Encoding): Key {
  const asIs = encoding === UTF8 || isAscii(bytes, from, to);
  return asIs ? keyOfUtf8(bytes, from, to) : keyOfText(encoding.decode(bytes, from, to));
}
