import { arrayElements } from './array-literal.js';
import { digitAt } from './bytes.js';
import { hashBytes } from './hash.js';
import { hashMomentText } from './moment.js';

/**
 * A value reduced to a number, such that equal values have equal keys whether they travelled as text, in binary or as
 * a literal. Only equality means anything. A safe integer is itself, and any other value is a hash with a fraction.
 *
 * Numbers, text, enums, UUIDs, bytea, dates and timestamps have keys; other built-in types only as text, spelled alike;
 * booleans and floats none. Arrays and JSON have those of their members. As the text alone decides, '1.1' equals '1.10',
 * case matters even in citext, and a timestamp without a zone matches only a parameter written in UTC.
 */
export type Key = number;

/** The key of NULL, and of values that cannot identify a row. */
export const NO_KEY: Key = Number.NaN;

/** Values up to this size are read in buffers that are kept. Longer ones are rare as keys, and get their own. */
const SHORT_BYTES = 800;

const SPACE = 0x20;
const DASH = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const BACKSLASH = 0x5c;
const LETTER_X = 0x78;

const encoded = Buffer.alloc(3 * SHORT_BYTES);
const unhexed = Buffer.alloc(SHORT_BYTES);

/** The key of a literal's text, without its quotes. */
export function keyOfText(text: string): Key {
  let length = text.length;
  while (length > 0 && text.charCodeAt(length - 1) === SPACE) length--;
  if (length > SHORT_BYTES) {
    const bytes = Buffer.from(text);
    return keyOfUtf8(bytes, 0, bytes.length);
  }
  for (let at = 0; at < length; at++) {
    const code = text.charCodeAt(at);
    if (code > 0x7f) return keyOfUtf8(encoded, 0, encoded.write(text.slice(0, length)));
    encoded[at] = code;
  }
  return keyOfUtf8(encoded, 0, length);
}

/** As `keyOfText`, but an array literal such as `{1,2}` gives its elements' keys. */
export function argumentOfText(text: string): Key | Key[] {
  return arrayElements(text)?.map((element) => (element === null ? NO_KEY : keyOfText(element))) ?? keyOfText(text);
}

/**
 * The key of a value in text form. Literals and most parameters carry no type, so the text alone decides: whatever
 * reads as a number, UUID, bytea, date or timestamp has that value's key, and padding is ignored. Leading zeros count,
 * as no driver writes them in a number and codes such as '007' have them.
 */
export function keyOfUtf8(bytes: Buffer, from: number, padded: number): Key {
  let to = padded;
  while (to > from && bytes[to - 1] === SPACE) to--;

  const first = from < to && bytes[from] === DASH ? from + 1 : from;
  let point = first;
  let integer = 0;
  for (; point < to && digitAt(bytes, point) >= 0; point++) integer = integer * 10 + digitAt(bytes, point);
  if (point > first && (bytes[first] !== ZERO || point === first + 1)) {
    if (point < to && bytes[point] === POINT) to = withoutTrailingZeros(bytes, point, to);
    if (point === to && integer <= Number.MAX_SAFE_INTEGER) return first > from ? 0 - integer : integer;
  }

  const size = unhexUuid(bytes, from, to);
  if (size !== undefined) return hashBytes(unhexed, 0, size);
  return keyOfBytea(bytes, from, to) ?? hashMomentText(bytes, from, to) ?? hashBytes(bytes, from, to);
}

/** Where a decimal number ends without the zeros, and the point, that add nothing. `to` if it is no number. */
function withoutTrailingZeros(bytes: Buffer, point: number, to: number): number {
  let end = point;
  for (let at = point + 1; at < to; at++) {
    const digit = digitAt(bytes, at);
    if (digit < 0) return to;
    if (digit > 0) end = at + 1;
  }
  return end;
}

/** Decodes into `unhexed`, and returns the size. psycopg writes a UUID without dashes. */
function unhexUuid(bytes: Buffer, from: number, to: number): number | undefined {
  const dashed = to - from === 36;
  if (!dashed && to - from !== 32) return undefined;
  for (let size = 0, at = from; size < 16; size++, at += 2) {
    if (dashed && size >= 4 && size <= 10 && size % 2 === 0 && bytes[at++] !== DASH) return undefined;
    if (!unhexPair(bytes, at, size)) return undefined;
  }
  return 16;
}

function keyOfBytea(bytes: Buffer, from: number, to: number): Key | undefined {
  if (to - from < 2 || bytes[from] !== BACKSLASH || bytes[from + 1] !== LETTER_X || (to - from) % 2) return undefined;
  const size = (to - from - 2) / 2;
  const decoded = size > SHORT_BYTES ? Buffer.from(bytes.toString('latin1', from + 2, to), 'hex') : unhexed;
  if (decoded !== unhexed) return decoded.length === size ? hashBytes(decoded, 0, size) : undefined;
  for (let at = 0; at < size; at++) if (!unhexPair(bytes, from + 2 + 2 * at, at)) return undefined;
  return hashBytes(unhexed, 0, size);
}

const HEX = Int8Array.from({ length: 256 }, (_, code) =>
  '0123456789abcdef'.indexOf(String.fromCharCode(code).toLowerCase()),
);

function unhexPair(bytes: Buffer, at: number, index: number): boolean {
  const byte = ((HEX[bytes[at] as number] as number) << 4) | (HEX[bytes[at + 1] as number] as number);
  unhexed[index] = byte;
  return byte >= 0;
}
