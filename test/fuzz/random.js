/** A seeded source of choices (xorshift32). */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  const below = (limit) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * limit);
  };
  return { below, pick: (items) => items[below(items.length)] };
}

/** Makes one to three edits to a copy of `bytes`. `tokens` are pieces worth putting in. */
export function mutate({ below, pick }, bytes, tokens) {
  let result = bytes;
  for (let edits = 1 + below(3); edits > 0; edits--) {
    const at = below(result.length + 1);
    const token = pick(tokens);
    const span = result.subarray(at, at + 1 + below(24));
    const [removed, added] = pick([
      () => [1, Buffer.of(below(256))],
      () => [token.length, token],
      () => [0, token],
      () => [span.length, Buffer.alloc(0)],
      () => [0, Buffer.concat(Array(below(100) === 0 ? 200 : 1).fill(span))],
      () => [result.length, Buffer.alloc(0)],
    ])();
    result = Buffer.concat([result.subarray(0, at), added, result.subarray(at + removed)]);
  }
  return result;
}
