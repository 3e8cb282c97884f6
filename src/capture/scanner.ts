// Parses a capture's execution lines straight from their bytes, as JSON.parse is slow on numbers as long as keys.
import { type Key, NO_KEY } from '../statements/values.js';

/** The parts of an ExecutionLine. */
export interface ScannedLine {
  readonly figures: readonly number[];
  readonly args: readonly (Key | readonly Key[])[];
  readonly cells: readonly Key[];
  /** The context's ref, if only that follows the cells. */
  readonly context: number | undefined;
  /** Otherwise the items after the cells as a JSON array, if there are any. */
  readonly rest: string | undefined;
}

const FIGURES = 10;
const [OPEN = 0, CLOSE = 0, COMMA = 0, ZERO = 0] = Buffer.from('[],0');
const NULL = Buffer.from('null').readUInt32LE();
/** Longer numbers may need rounding. */
const MAX_DIGITS = 15;
const NUMBER = /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?/;
const MAX_NUMBER_LENGTH = 32;
const NO_KEYS = [NO_KEY].slice(1);

export class ExecutionScanner {
  private bytes: Buffer = Buffer.alloc(0);
  private at = 0;
  /**
   * Every list is sliced from this array of floats. If V8 saw several kinds of array, it would allocate for each number
   * read.
   */
  private readonly numbers = [NO_KEY];

  /** Returns undefined unless the bytes between the offsets are an execution, exactly as JSON.stringify writes it. */
  scan(bytes: Buffer, from: number, to: number): ScannedLine | undefined {
    this.bytes = bytes;
    this.at = from;
    if (!this.takes(OPEN) || this.readNumbers() !== FIGURES) return undefined;
    const figures = this.numbers.slice(0, FIGURES);
    const args = this.args();
    const cells = args && this.takes(COMMA) ? this.list() : undefined;
    if (!args || !cells || figures.includes(NO_KEY) || bytes[to - 1] !== CLOSE) return undefined;
    if (this.at === to - 1) return { figures, args, cells, context: undefined, rest: undefined };
    if (!this.takes(COMMA)) return undefined;
    const { at, numbers } = this;
    if (this.readNumbers() === 2 && this.at === to - 1 && Number.isNaN(numbers[0]) && !Number.isNaN(numbers[1]))
      return { figures, args, cells, context: numbers[1], rest: undefined };
    return { figures, args, cells, context: undefined, rest: `[${bytes.toString('utf8', at, to)}` };
  }

  private takes(byte: number): boolean {
    if (this.bytes[this.at] !== byte) return false;
    this.at++;
    return true;
  }

  /** Reads numbers and nulls up to a list's end or an inner list's start, and gives their count, or -1 for anything else. */
  private readNumbers(): number {
    const { bytes, numbers } = this;
    let { at } = this;
    for (let count = 1; ; count++) {
      const first = at;
      let value = 0;
      for (let digit = (bytes[at] as number) - ZERO; digit >= 0 && digit <= 9; digit = (bytes[++at] as number) - ZERO)
        value = value * 10 + digit;
      if (at === first && at + 4 < bytes.length && bytes.readUInt32LE(at) === NULL) {
        value = NO_KEY;
        at += 4;
      } else if (at === first || at - first > MAX_DIGITS || (bytes[at] !== COMMA && bytes[at] !== CLOSE)) {
        const [text] = NUMBER.exec(bytes.toString('latin1', first, first + MAX_NUMBER_LENGTH)) ?? [];
        if (text === undefined) return -1;
        value = Number(text);
        at = first + text.length;
      }
      numbers[count - 1] = value;
      const next = bytes[at];
      if (next === COMMA && bytes[++at] !== OPEN) continue;
      this.at = at;
      return next === COMMA || next === CLOSE ? count : -1;
    }
  }

  private list(): readonly Key[] | undefined {
    if (!this.takes(OPEN)) return undefined;
    if (this.takes(CLOSE)) return NO_KEYS;
    const count = this.bytes[this.at] === OPEN ? -1 : this.readNumbers();
    return count > 0 && this.takes(CLOSE) ? this.numbers.slice(0, count) : undefined;
  }

  private args(): ScannedLine['args'] | undefined {
    const from = this.at;
    const plain = this.list();
    if (plain || this.bytes[from] !== OPEN) return plain;
    this.at = from + 1;
    const args: (Key | readonly Key[])[] = [];
    do {
      const count = this.bytes[this.at] === OPEN ? 0 : this.readNumbers();
      if (count < 0) return undefined;
      for (let at = 0; at < count; at++) args.push(this.numbers[at] as Key);
      if (this.takes(CLOSE)) return args;
      const inner = this.list();
      if (!inner) return undefined;
      args.push(inner);
    } while (this.takes(COMMA));
    return this.takes(CLOSE) ? args : undefined;
  }
}
