// The binary forms that take more than one read. A value of the wrong size or layout is no protocol error: the server
// judges it.
import { int16At, int32At } from './bytes.js';
import { type Key, keyOfUtf8, NO_KEY } from './key.js';
import { hashMoment } from './moment.js';
import { type Kind, kindOf } from './types.js';

const MILLION = 1_000_000;
const WORD = 2 ** 32;
const NUMERIC_NEGATIVE = 0x4000;
const MAX_DIMENSIONS = 6;

/** Numbers too large for a double are written out here, so that they get the key of their text. */
/** A numeric has up to 131,072 digits before its point, and 16,383 after. */
const MAX_DIGITS = 150_000;
const digits = Buffer.allocUnsafeSlow(MAX_DIGITS + 16);

export function keyOfInteger(bytes: Buffer, from: number, to: number): Key {
  if (to - from === 4) return int32At(bytes, from);
  if (to - from === 2) return int16At(bytes, from);
  if (to - from !== 8) return NO_KEY;
  const value = int32At(bytes, from) * WORD + (int32At(bytes, from + 4) >>> 0);
  if (Number.isSafeInteger(value)) return value;

  const millions = millionsAt(bytes, from);
  const rest = belowMillionAt(bytes, from);
  const borrow = value < 0 && rest > 0 ? 1 : 0;
  writeDigits(Math.abs(millions) - borrow, 1, 13);
  writeDigits(borrow ? MILLION - rest : rest, 14, 6);
  return keyOfUtf8(digits, signedStart(value < 0, 20), 20);
}

export const keyOfTimestamp = (bytes: Buffer, from: number, to: number): Key =>
  to - from === 8 ? hashMoment(millionsAt(bytes, from), belowMillionAt(bytes, from)) : NO_KEY;

/** A 64-bit integer divided by a million and rounded down, exactly. */
export function millionsAt(bytes: Buffer, at: number): number {
  return Math.floor(int32At(bytes, at) / MILLION) * WORD + Math.floor(carriedAt(bytes, at) / MILLION);
}

export const belowMillionAt = (bytes: Buffer, at: number): number => carriedAt(bytes, at) % MILLION;

/** The low word, with what long division by a million carries over from the high one. */
function carriedAt(bytes: Buffer, at: number): number {
  const high = int32At(bytes, at);
  return (high - Math.floor(high / MILLION) * MILLION) * WORD + (int32At(bytes, at + 4) >>> 0);
}

/** Hands `read` a numeric as decimal text. Undefined for NaN, the infinities and numbers too long to be keys. */
export function withNumericText<T>(
  bytes: Buffer,
  from: number,
  to: number,
  read: (text: Buffer, from: number, to: number) => T,
): T | undefined {
  if (to - from < 8) return undefined;
  // Groups of four decimal digits, of which the first counts 10,000 to the power of `weight`.
  const groups = int16At(bytes, from);
  const weight = int16At(bytes, from + 2);
  const sign = int16At(bytes, from + 4);
  const highest = Math.max(weight, 0);
  const lowest = Math.min(weight - groups + 1, 0);
  if (to - from !== 8 + 2 * groups || (sign !== 0 && sign !== NUMERIC_NEGATIVE)) return undefined;
  if (4 * (highest - lowest) > MAX_DIGITS) return undefined;

  let end = 1;
  for (let power = highest; power >= lowest; power--, end += 4) {
    if (power === -1) digits[end++] = 0x2e;
    const group = weight - power;
    writeDigits(group >= 0 && group < groups ? int16At(bytes, from + 8 + 2 * group) : 0, end, 4);
  }
  return read(digits, signedStart(sign !== 0, 5 + 4 * highest), end);
}

function writeDigits(value: number, at: number, count: number): void {
  for (let index = at + count - 1, rest = value; index >= at; index--, rest = Math.floor(rest / 10)) {
    digits[index] = 0x30 + (rest % 10);
  }
}

/** Drops the leading zeros of the whole number in `digits` from 1 to `end`, signs it, and returns where it starts. */
function signedStart(negative: boolean, end: number): number {
  let start = 1;
  while (start < end - 1 && digits[start] === 0x30) start++;
  if (negative) digits[--start] = 0x2d;
  return start;
}

/** Maps the elements of a binary array, flattened. Undefined if the bytes are not exactly an array. */
export function mapBinaryArray<T>(
  bytes: Buffer,
  from: number,
  to: number,
  ofNull: T,
  ofValue: (kind: Kind, from: number, to: number) => T,
): T[] | undefined {
  if (to - from < 12) return undefined;
  const dimensions = int32At(bytes, from);
  const hasNulls = int32At(bytes, from + 4);
  let at = from + 12 + 8 * dimensions;
  if (dimensions < 0 || dimensions > MAX_DIMENSIONS || (hasNulls !== 0 && hasNulls !== 1) || at > to) return undefined;
  const kind = kindOf(int32At(bytes, from + 8) >>> 0);
  let count = Math.min(dimensions, 1);
  for (let index = 0; index < dimensions; index++) count *= int32At(bytes, from + 12 + 8 * index);

  const elements: T[] = [];
  while (to - at >= 4) {
    const size = int32At(bytes, at);
    at += 4;
    if (size < -1 || size > to - at) return undefined;
    elements.push(size < 0 ? ofNull : ofValue(kind, at, at + size));
    at += Math.max(size, 0);
  }
  return at === to && elements.length === count ? elements : undefined;
}
