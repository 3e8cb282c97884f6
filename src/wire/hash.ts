import { int32At } from './bytes.js';

/** Hashes bytes to 51 bits plus one half: exact in a double, and never equal to an integer. Not cryptographic. */
export function hashBytes(bytes: Buffer, from: number, to: number): number {
  let a = 0x6a09e667 ^ (to - from);
  let b = 0x3c6ef372;
  for (let at = from; at < to; at += 4) {
    let word = 0;
    if (at + 4 <= to) word = int32At(bytes, at);
    else for (let rest = at; rest < to; rest++) word = (word << 8) | (bytes[rest] as number);
    a = Math.imul(a ^ word, 0x9e3779b1);
    a ^= a >>> 15;
    b = Math.imul((b + a) | 0, 0x85ebca6b);
    b ^= b >>> 13;
  }
  const high = avalanche(a ^ avalanche(b));
  const low = avalanche((b + high) | 0);
  return (high >>> 0) * 2 ** 19 + (low >>> 13) + 0.5;
}

function avalanche(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x7feb352d);
  const twice = Math.imul(once ^ (once >>> 15), 0x846ca68b);
  return twice ^ (twice >>> 16);
}
