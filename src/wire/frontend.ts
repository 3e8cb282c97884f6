// Messages from the app, named as in the Postgres manual. A body may have been cut to its head.
import type { Encoding } from './encoding.js';
import { type Key, NO_KEY } from './key.js';
import type { Reader } from './reader.js';
import { showValue } from './shown.js';
import { ALL_TEXT, type Formats, isBinary, type Kind, kindOf } from './types.js';
import { argumentOfValue } from './value.js';

export const Frontend = {
  Bind: 0x42,
  Close: 0x43,
  CopyData: 0x64,
  CopyDone: 0x63,
  CopyFail: 0x66,
  Describe: 0x44,
  Execute: 0x45,
  FunctionCall: 0x46,
  Parse: 0x50,
  Query: 0x51,
  Sync: 0x53,
} as const;

/** Postgres tells names apart by this many bytes. */
const NAME_BYTES = 63;
const PORTAL = 0x50;
const ALL_BINARY: Formats = [1];
const NO_KINDS: readonly Kind[] = [];

/** The name of a statement or portal, empty for the unnamed one. */
export function readName(body: Reader): string {
  const from = body.skipString();
  const to = Math.min(body.at - 1, from + NAME_BYTES);
  return from === to ? '' : body.bytes.toString('utf8', from, to);
}

/** Whether a Describe or Close is of a portal and not of a statement. The name follows. */
export const readIsPortal = (body: Reader): boolean => body.byte() === PORTAL;

/** The text of a Query, or of a Parse after its name. */
export function readSql(body: Reader, encoding: Encoding): string | undefined {
  if (!body.whole) return undefined;
  const from = body.skipString();
  return encoding.decode(body.bytes, from, body.at - 1);
}

/** The types that a Parse declares after its text. There may be fewer than it has parameters. */
export function readParameterKinds(body: Reader): readonly Kind[] {
  const count = body.whole ? body.uint16() : 0;
  if (count === 0) return NO_KINDS;
  const kinds: Kind[] = [];
  while (kinds.length < count) kinds.push(kindOf(body.int32() >>> 0));
  return kinds;
}

export interface BoundValues {
  readonly args: readonly (Key | readonly Key[])[];
  readonly shownArgs: readonly (string | number | null)[];
  /** Undefined if the message was cut. */
  readonly resultFormats: Formats | undefined;
}

/** The rest of a Bind, after its two names. */
export function readBinding(body: Reader, kinds: readonly Kind[], encoding: Encoding): BoundValues {
  const formats = readFormats(body);
  const count = body.uint16();
  if (!body.whole) {
    return { args: Array(count).fill(NO_KEY), shownArgs: Array(count).fill('…'), resultFormats: undefined };
  }
  const args: (Key | Key[])[] = [];
  const shownArgs: (string | number | null)[] = [];
  for (let index = 0; index < count; index++) {
    const size = body.int32();
    if (size === -1) {
      args.push(NO_KEY);
      shownArgs.push(null);
      continue;
    }
    const from = body.skip(size);
    const kind = kinds[index] ?? 'unspecified';
    const binary = isBinary(formats, index);
    const argument = argumentOfValue(kind, binary, body.bytes, from, body.at, encoding);
    const isItself = kind === 'integer' && Number.isInteger(argument);
    args.push(argument);
    shownArgs.push(isItself ? (argument as Key) : showValue(kind, binary, body.bytes, from, body.at, encoding));
  }
  const resultFormats = readFormats(body);
  body.finish();
  return { args, shownArgs, resultFormats };
}

/** How much of a cut Bind `readBinding` needs: the names, the formats and the count. */
export function bindHeadSize(body: Reader): number {
  const from = body.at;
  body.skipString();
  body.skipString();
  body.skip(2 * body.uint16() + 2);
  const size = body.at - from;
  body.at = from;
  return size;
}

function readFormats(body: Reader): Formats {
  const count = body.uint16();
  if (count === 0) return ALL_TEXT;
  if (count === 1) return body.uint16() === 1 ? ALL_BINARY : ALL_TEXT;
  const formats: number[] = [];
  while (formats.length < count) formats.push(body.uint16());
  return formats;
}
