import { type Key, NO_KEY } from '../statements/values.js';
import type { Condition } from './binding.js';
import type { Execution } from './execution.js';

const float = new Float64Array(2);
const words = new Int32Array(float.buffer);

function scramble(hash: number, word: number, multiplier: number): number {
  const mixed = Math.imul(hash ^ word, multiplier);
  return mixed ^ (mixed >>> 15);
}

/** One key for a pair of keys, either of which may be NO_KEY. */
function combine(first: Key, second: Key): Key {
  float[0] = Number.isNaN(first) ? 0.25 : first;
  float[1] = Number.isNaN(second) ? 0.25 : second;
  let high = 0x2545f491;
  let low = 0x1b873593;
  for (let at = 0; at < 4; at++) {
    high = scramble(high, words[at] ?? 0, 0x85ebca6b);
    low = scramble(low + high, words[at] ?? 0, 0xc2b2ae35);
  }
  return (scramble(high, low, 0x27d4eb2f) >>> 13) * 2 ** 32 + (low >>> 0) + 0.5;
}

export const rememberedRows = ({ cells, fields }: Execution) =>
  fields.length === 0 ? 0 : cells.length / fields.length;

/** The key in some fields of a result's row; NO_KEY if any is NULL. */
export function keyInRow({ cells, fields: all }: Execution, row: number, fields: readonly number[]): Key {
  let key = NO_KEY;
  for (let at = 0; at < fields.length; at++) {
    const cell = cells[row * all.length + (fields[at] ?? 0)] ?? NO_KEY;
    if (Number.isNaN(cell)) return NO_KEY;
    key = at === 0 ? cell : combine(key, cell);
  }
  return key;
}

/** Tells a result's rows apart by some fields, NULLs included. */
export function identityInRow({ cells, fields: all }: Execution, row: number, fields: readonly number[]): Key {
  let key = 0;
  for (const field of fields) key = combine(key, cells[row * all.length + field] ?? NO_KEY);
  return key;
}

function onlyValue({ args }: Execution, { slots }: Condition): Key {
  let only: Key | undefined;
  for (const slot of slots) {
    const argument = args[slot] ?? NO_KEY;
    const value = typeof argument === 'number' ? argument : argument.length === 1 ? (argument[0] ?? NO_KEY) : NO_KEY;
    if (only !== undefined && value !== only) return NO_KEY;
    only = value;
  }
  return only ?? NO_KEY;
}

/** The one key that an execution asks for in `conditions`; NO_KEY if it asks for several, as a batch does. */
export function keyAskedFor(execution: Execution, conditions: readonly Condition[]): Key {
  let key: Key | undefined;
  for (const condition of conditions) {
    const value = onlyValue(execution, condition);
    if (Number.isNaN(value)) return NO_KEY;
    key = key === undefined ? value : combine(key, value);
  }
  return key ?? NO_KEY;
}

/** Equal for executions of a shape with the same values throughout. */
export const requestOf = ({ args }: Execution): Key => args.flat().reduce(combine, 0);
