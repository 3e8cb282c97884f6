// Buffer's own methods validate their arguments or call into C++, which costs more than the few bytes of a typical
// field. These do neither: the caller has checked the bounds.

export const int16At = (bytes: Buffer, at: number): number =>
  (((bytes[at] as number) << 24) >> 16) | (bytes[at + 1] as number);

export const int32At = (bytes: Buffer, at: number): number =>
  ((bytes[at] as number) << 24) |
  ((bytes[at + 1] as number) << 16) |
  ((bytes[at + 2] as number) << 8) |
  (bytes[at + 3] as number);

/** The value of an ASCII digit, or -1. */
export function digitAt(bytes: Buffer, at: number): number {
  const digit = (bytes[at] as number) - 0x30;
  return digit >= 0 && digit <= 9 ? digit : -1;
}

export function isAscii(bytes: Buffer, from: number, to: number): boolean {
  for (let at = from; at < to; at++) if ((bytes[at] as number) > 0x7f) return false;
  return true;
}

export function copyOf(bytes: Buffer, from: number, to: number): Buffer {
  const copy = Buffer.allocUnsafe(to - from);
  if (to - from > 64) bytes.copy(copy, 0, from, to);
  else for (let at = from; at < to; at++) copy[at - from] = bytes[at] as number;
  return copy;
}

export const NO_BYTES: Buffer = Buffer.alloc(0);
