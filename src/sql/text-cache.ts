import { MAX_CACHED_CHARACTERS, MAX_CACHED_SHAPES } from './limits.js';

/** Keeps the values of recently used texts, in two generations, so that a hit costs one lookup and no bookkeeping. */
export class TextCache<Value> {
  private young = new Map<string, Value>();
  private old = new Map<string, Value>();
  private characters = 0;

  get(text: string): Value | undefined {
    const value = this.young.get(text);
    if (value !== undefined) return value;
    const aged = this.old.get(text);
    if (aged !== undefined) this.set(text, aged);
    return aged;
  }

  set(text: string, value: Value): void {
    if (this.young.size >= MAX_CACHED_SHAPES / 2 || this.characters >= MAX_CACHED_CHARACTERS / 2) {
      this.old = this.young;
      this.young = new Map();
      this.characters = 0;
    }
    this.young.set(text, value);
    this.characters += text.length;
  }
}

/** A copy that does not keep alive the long text that `slice` was cut from. */
export function detached(slice: string): string {
  return Buffer.from(slice).toString();
}
