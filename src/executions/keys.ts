import { type Key, NO_KEY } from '../statements/values.js';
import type { Condition } from './binding.js';
import type { Execution } from './execution.js';
import { pushTo, remembered } from './lists.js';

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

/** The numbers that an execution holds of its result. */
export const sizeOf = ({ cells, members }: Execution) => cells.length + (members?.length ?? 0);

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
  for (let at = 0; at < slots.length; at++) {
    const argument = args[slots[at] as number] ?? NO_KEY;
    const value = typeof argument === 'number' ? argument : argument.length === 1 ? (argument[0] ?? NO_KEY) : NO_KEY;
    if (only !== undefined && value !== only) return NO_KEY;
    only = value;
  }
  return only ?? NO_KEY;
}

/** The one key that an execution asks for in `conditions`; NO_KEY if it asks for several, as a batch does. */
export function keyAskedFor(execution: Execution, conditions: readonly Condition[]): Key {
  if (conditions.length === 1) return onlyValue(execution, conditions[0] as Condition);
  let key: Key | undefined;
  for (const condition of conditions) {
    const value = onlyValue(execution, condition);
    if (Number.isNaN(value)) return NO_KEY;
    key = key === undefined ? value : combine(key, value);
  }
  return key ?? NO_KEY;
}

/** Equal for executions of a shape with the same values throughout. */
export function parameterHash({ args }: Execution): Key {
  let key = 0;
  for (let at = 0; at < args.length; at++) {
    const arg = args[at] as Key | readonly Key[];
    key = combine(key, typeof arg === 'number' ? arg : keyOfList(arg));
  }
  return key;
}

const LONG_LIST = 8;
const knownLists = new WeakMap<readonly Key[], Key>();

/** One key for a set of keys, in any order and with any repeats. That of a set of one is its member. */
export function keyOfList(keys: readonly Key[]): Key {
  if (keys.length <= 1) return keys[0] ?? NO_KEY;
  return keys.length > LONG_LIST ? remembered(knownLists, keys, keyOfSet) : keyOfSet(keys);
}

function keyOfSet(keys: readonly Key[]): Key {
  const sorted = new Float64Array(keys).sort();
  let key = sorted[0] as Key;
  // NO_KEY sorts last, and is greater than nothing.
  for (let at = 1; at < sorted.length; at++)
    if ((sorted[at] as Key) > (sorted[at - 1] as Key)) key = combine(key, sorted[at] as Key);
  return key;
}

/** As `keyAskedFor`, but a batch on one column has the key of its whole list. */
export function listAskedFor(execution: Execution, conditions: readonly Condition[]): Key {
  const only = conditions.length === 1 ? conditions[0] : undefined;
  const argument = only?.slots.length === 1 ? execution.args[only.slots[0] as number] : undefined;
  return typeof argument === 'object' ? keyOfList(argument) : keyAskedFor(execution, conditions);
}

export const hasMembers = ({ members }: Execution) => members !== undefined;

type Members = Map<Key, Key[]>;

const NO_MEMBERS: Members = new Map();
const knownMembers = new WeakMap<Execution, Map<number, Members>>();

/** The keys within an array or a JSON value of a result, by where in it they stand. */
export function membersOf(result: Execution, row: number, field: number): ReadonlyMap<Key, readonly Key[]> {
  const { members } = result;
  if (!members) return NO_MEMBERS;
  const byCell = remembered(knownMembers, result, () => {
    const cells = new Map<number, Members>();
    for (let at = 0; at + 2 < members.length; at += 3) {
      const [cell, path, key] = members.slice(at, at + 3) as [number, Key, Key];
      cells.set(cell, cells.get(cell) ?? new Map());
      pushTo(cells.get(cell) as Members, path, key);
    }
    return cells;
  });
  return byCell.get(row * result.fields.length + field) ?? NO_MEMBERS;
}
