import { belowMillionAt, mapBinaryArray, millionsAt, withNumericText } from './binary.js';
import { type Encoding, UTF8 } from './encoding.js';
import { DAY_SECONDS, POSTGRES_EPOCH_MS } from './moment.js';
import type { Kind } from './types.js';
import { guessKind, mayBeArray } from './value.js';

const SHOWN_BYTES = 256;
const JSONB_VERSION = 1;

/** A value that is not NULL as a person reads it, cut short with an ellipsis. Binary numbers stay numbers. */
export function showValue(
  kind: Kind,
  binary: boolean,
  bytes: Buffer,
  from: number,
  to: number,
  encoding: Encoding,
): string | number {
  if (!binary) return showText(bytes, from, to, encoding);
  const array = mayBeArray(kind) ? showArray(bytes, from, to, encoding) : undefined;
  return array ?? showScalar(kind, bytes, from, to, encoding);
}

function showScalar(kind: Kind, bytes: Buffer, from: number, to: number, encoding: Encoding): string | number {
  const likely = kind === 'custom' || kind === 'unspecified' ? guessKind(kind, bytes, from, to) : kind;
  return showKnown(likely, bytes, from, to, encoding) ?? showHex(bytes, from, to);
}

function showKnown(kind: Kind, bytes: Buffer, from: number, to: number, encoding: Encoding) {
  const size = to - from;
  switch (kind) {
    case 'integer':
      if (size === 8) return showBigint(bytes.readBigInt64BE(from));
      return size === 2 || size === 4 ? bytes.readIntBE(from, size) : undefined;
    case 'oid':
      return size === 4 ? bytes.readUInt32BE(from) : undefined;
    case 'float':
      if (size !== 4 && size !== 8) return undefined;
      return showFloat(size === 4 ? Number(bytes.readFloatBE(from).toPrecision(7)) : bytes.readDoubleBE(from));
    case 'numeric':
      return withNumericText(bytes, from, to, UTF8.decode)?.replace(/(\.\d*[1-9])0+$/, '$1');
    case 'boolean':
      return size === 1 ? String(bytes[from] !== 0) : undefined;
    case 'text':
      return showText(bytes, from, to, encoding);
    case 'json':
      return showText(bytes, size > 0 && bytes[from] === JSONB_VERSION ? from + 1 : from, to, encoding);
    case 'uuid':
      if (size !== 16) return undefined;
      return bytes.toString('hex', from, to).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
    case 'date':
      return size === 4 ? showSeconds(bytes.readInt32BE(from) * DAY_SECONDS).replace(/ .*/, '') : undefined;
    case 'timestamp':
      return size === 8 ? showSeconds(millionsAt(bytes, from), belowMillionAt(bytes, from)) : undefined;
    default:
      return undefined;
  }
}

const showBigint = (value: bigint) => (Number.isSafeInteger(Number(value)) ? Number(value) : String(value));

/** JSON has no NaN and no infinities. */
const showFloat = (value: number) => (Number.isFinite(value) ? value : String(value));

function showSeconds(seconds: number, microseconds = 0): string {
  const date = new Date(POSTGRES_EPOCH_MS + seconds * 1000);
  if (Number.isNaN(date.getTime())) return seconds < 0 ? '-infinity' : 'infinity';
  const fraction = microseconds > 0 ? `.${String(microseconds).padStart(6, '0')}` : '';
  return date.toISOString().replace('T', ' ').replace('.000Z', fraction);
}

function showText(bytes: Buffer, from: number, to: number, encoding: Encoding): string {
  if (to - from <= SHOWN_BYTES) return encoding.decode(bytes, from, to);
  // The cut may fall within a character.
  return `${encoding.decode(bytes, from, from + SHOWN_BYTES).replace(/\uFFFD$/, '')}…`;
}

function showHex(bytes: Buffer, from: number, to: number): string {
  const end = Math.min(to, from + SHOWN_BYTES / 2);
  return `\\x${bytes.toString('hex', from, end)}${end < to ? '…' : ''}`;
}

function showArray(bytes: Buffer, from: number, to: number, encoding: Encoding): string | undefined {
  let length = 0;
  const elements = mapBinaryArray<string | undefined>(bytes, from, to, 'NULL', (kind, start, end) => {
    if (length > SHOWN_BYTES) return undefined;
    const shown = String(showScalar(kind, bytes, start, end, encoding));
    length += shown.length + 1;
    return shown;
  });
  if (!elements) return undefined;
  const text = `{${elements.slice(0, SHOWN_BYTES).join(',')}}`;
  return text.length > SHOWN_BYTES ? `${text.slice(0, SHOWN_BYTES)}…` : text;
}
