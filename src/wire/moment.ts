// Dates and timestamps, counted from 2000-01-01 UTC as Postgres counts them. A date is its midnight.
import { digitAt } from './bytes.js';
import { hashBytes } from './hash.js';

export const POSTGRES_EPOCH_MS = Date.UTC(2000, 0, 1);
export const DAY_SECONDS = 86_400;

const DASH = 0x2d;
const PLUS = 0x2b;
const COLON = 0x3a;
const POINT = 0x2e;
const SPACE = 0x20;
const LETTER_T = 0x54;
const LETTER_Z = 0x5a;

const scratch = Buffer.alloc(12);

export function hashMoment(seconds: number, microseconds: number): number {
  scratch.writeDoubleBE(seconds + 0, 0);
  scratch.writeInt32BE(microseconds, 8);
  return hashBytes(scratch, 0, 12);
}

/** Hashes an ISO date or timestamp as Postgres and drivers write them. Undefined for any other text. */
export function hashMomentText(bytes: Buffer, from: number, to: number): number | undefined {
  if (to - from < 10 || bytes[from + 4] !== DASH || bytes[from + 7] !== DASH) return undefined;
  const year = pairAt(bytes, from, to) * 100 + pairAt(bytes, from + 2, to);
  const month = pairAt(bytes, from + 5, to);
  const day = pairAt(bytes, from + 8, to);
  if (!(month >= 1 && month <= 12 && day >= 1 && day <= 31)) return undefined;
  // Date.UTC takes small years for 19xx, so go 400 years ahead, where the calendar repeats.
  let seconds = (Date.UTC(year + 400, month - 1, day) - Date.UTC(2400, 0, 1)) / 1000;
  let microseconds = 0;
  let at = from + 10;

  const timed = to - at >= 9 && (bytes[at] === SPACE || bytes[at] === LETTER_T) && bytes[at + 3] === COLON;
  if (timed) {
    seconds += clockAt(bytes, at + 1, at + 9);
    at += 9;
    if (at < to && bytes[at] === POINT) {
      let unit = 100_000;
      for (at++; at < to && digitAt(bytes, at) >= 0; at++, unit = Math.floor(unit / 10)) {
        microseconds += digitAt(bytes, at) * unit;
      }
    }
  }

  if (at < to && bytes[at] === SPACE) at++;
  if (at < to && !(bytes[at] === LETTER_Z && at + 1 === to)) {
    const offset = clockAt(bytes, at + 1, to);
    if ((bytes[at] !== PLUS && bytes[at] !== DASH) || Number.isNaN(offset)) return undefined;
    // pgjdbc writes an offset after a bare date too, where it means nothing.
    if (timed) seconds += bytes[at] === PLUS ? -offset : offset;
  }
  return Number.isNaN(seconds) ? undefined : hashMoment(seconds, microseconds);
}

/** The seconds in `HH[:MM[:SS]]`, with or without colons, or NaN. */
function clockAt(bytes: Buffer, from: number, to: number): number {
  let seconds = 0;
  let at = from;
  for (let unit = 3600; unit >= 1; unit /= 60) {
    seconds += pairAt(bytes, at, to) * unit;
    at += 2;
    if (at >= to) return seconds;
    if (bytes[at] === COLON) at++;
  }
  return Number.NaN;
}

function pairAt(bytes: Buffer, at: number, to: number): number {
  if (at + 2 > to) return Number.NaN;
  const tens = digitAt(bytes, at);
  const ones = digitAt(bytes, at + 1);
  return tens < 0 || ones < 0 ? Number.NaN : tens * 10 + ones;
}
