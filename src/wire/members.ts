import { digitAt } from './bytes.js';
import type { Encoding } from './encoding.js';
import { type Key, keyOfText } from './key.js';
import type { Kind } from './types.js';
import { argumentOfValue } from './value.js';

/** A larger array or JSON value is content, and no list of references. */
const MAX_BYTES = 4_096;
const MAX_PER_VALUE = 100;
const MAX_DEPTH = 4;
/** Numbers kept for one result. A loop over the rest still shows in the part that is kept. */
const MAX_NUMBERS = 150_000;

/** Any whole number or UUID may be a key, but another string only under such a name, or under none. */
const NAMES_KEY = /(?:^|id|key|ref|code|slug|email|login)s?$/i;
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
/** Numbers in text, as a list or as the path to a node of a tree. */
const LIST = /^\d+(?:(?:, ?|\/)\d+)+$/;

const [OPEN_OBJECT, CLOSE_OBJECT, OPEN_ARRAY, CLOSE_ARRAY] = Buffer.from('{}[]');

/** Many ORMs keep JSON in a text column. */
const looksLikeJson = (bytes: Buffer, from: number, to: number) =>
  bytes[from] === OPEN_OBJECT
    ? bytes[to - 1] === CLOSE_OBJECT
    : bytes[from] === OPEN_ARRAY && bytes[to - 1] === CLOSE_ARRAY;

/** Whether a value may have keys within it. Nearly all text is ruled out by its first and last bytes. */
export const mayHaveMembers = (kind: Kind, bytes: Buffer, from: number, to: number) =>
  kind === 'text'
    ? to - from > 2 && (digitAt(bytes, from) >= 0 ? digitAt(bytes, to - 1) >= 0 : looksLikeJson(bytes, from, to))
    : kind === 'array' || kind === 'json';

function addJson(value: unknown, path: string, depth: number, add: (path: string, key: Key) => void): void {
  if (typeof value === 'number' && Number.isSafeInteger(value)) add(path, value);
  else if (typeof value === 'string' && (NAMES_KEY.test(path) || UUID.test(value))) add(path, keyOfText(value));
  else if (typeof value === 'object' && value !== null && depth < MAX_DEPTH) {
    for (const [name, member] of Object.entries(value))
      addJson(member, Array.isArray(value) ? path : `${path}.${name}`, depth + 1, add);
  }
}

/** Appends the keys within an array, JSON or a list, in threes: `cell`, where in the value the key stands, and the key. */
export function addMembers(
  kind: Kind,
  binary: boolean,
  bytes: Buffer,
  from: number,
  to: number,
  encoding: Encoding,
  cell: number,
  members: Key[],
): void {
  if (to - from > MAX_BYTES || members.length >= MAX_NUMBERS) return;
  const end = members.length + 3 * MAX_PER_VALUE;
  const add = (path: string, key: Key) => {
    if (members.length < end && !Number.isNaN(key)) members.push(cell, keyOfText(path), key);
  };
  if (kind === 'array') {
    for (const key of [argumentOfValue(kind, binary, bytes, from, to, encoding)].flat()) add('', key);
    return;
  }
  if (kind === 'text' && digitAt(bytes, from) >= 0) {
    const text = bytes.toString('latin1', from, to);
    if (LIST.test(text)) for (const number of text.split(/\D+/)) add('', keyOfText(number));
    return;
  }
  try {
    // In binary, jsonb begins with a version.
    addJson(JSON.parse(encoding.decode(bytes, binary && bytes[from] === 1 ? from + 1 : from, to)), '', 0, add);
  } catch {
    // What is no JSON after all holds no keys.
  }
}
