// Messages from the server, named as in the Postgres manual. pg-protocol reads those with a structure, once their
// bounds are checked: it trusts its input, and can loop for ever on a string with no end. It would read DataRow's
// binary values as UTF-8, so rows are read here, as are the two tiny messages that end every statement.
import type {
  BackendMessage,
  DatabaseError,
  Field,
  ParameterDescriptionMessage,
  ParameterStatusMessage,
  RowDescriptionMessage,
} from 'pg-protocol/dist/messages.js';
import { Parser } from 'pg-protocol/dist/parser.js';
import { digitAt } from './bytes.js';
import { type Encoding, UTF8 } from './encoding.js';
import { HEADER_BYTES } from './framer.js';
import { type Key, NO_KEY } from './key.js';
import { addMembers, mayHaveMembers } from './members.js';
import { ProtocolError, type Reader } from './reader.js';
import { type Formats, isBinary, type Kind, kindOf } from './types.js';
import { keyOfValue } from './value.js';

export const Backend = {
  BindComplete: 0x32,
  CloseComplete: 0x33,
  CommandComplete: 0x43,
  CopyData: 0x64,
  CopyInResponse: 0x47,
  DataRow: 0x44,
  EmptyQueryResponse: 0x49,
  ErrorResponse: 0x45,
  NoData: 0x6e,
  ParameterDescription: 0x74,
  ParameterStatus: 0x53,
  ParseComplete: 0x31,
  PortalSuspended: 0x73,
  ReadyForQuery: 0x5a,
  RowDescription: 0x54,
} as const;

/** What follows a column's name in RowDescription. */
const FIELD_BYTES = 18;
const ERROR_MESSAGE_LENGTH = 2000;
/** pg-protocol takes ParameterDescription's count as signed. */
const MAX_SIGNED_COUNT = 0x7fff;

function parse<Message extends BackendMessage>(type: number, body: Buffer): Message {
  const header = Buffer.allocUnsafe(HEADER_BYTES);
  header[0] = type;
  header.writeInt32BE(4 + body.length, 1);
  let parsed: BackendMessage | undefined;
  new Parser().parse(Buffer.concat([header, body]), (message) => {
    parsed = message;
  });
  return parsed as Message;
}

/** A checked body that holds only strings, in the UTF-8 that pg-protocol expects. */
const inUtf8 = (bytes: Buffer, from: number, to: number, encoding: Encoding): Buffer =>
  encoding === UTF8 ? bytes.subarray(from, to) : Buffer.from(encoding.decode(bytes, from, to));

export function readRowDescription(body: Reader, encoding: Encoding): Field[] {
  const pieces = [body.bytes.subarray(body.at, body.at + 2)];
  const count = body.uint16();
  if (count > MAX_SIGNED_COUNT) throw new ProtocolError('a result has an impossible number of columns');
  for (let index = 0; index < count; index++) {
    pieces.push(inUtf8(body.bytes, body.skipString(), body.at - 1, encoding));
    pieces.push(body.bytes.subarray(body.skip(FIELD_BYTES) - 1, body.at));
  }
  body.finish();
  return parse<RowDescriptionMessage>(Backend.RowDescription, Buffer.concat(pieces)).fields;
}

export function readParameterDescription(body: Reader): Kind[] {
  const from = body.at;
  const count = body.uint16();
  const first = body.skip(4 * count);
  body.finish();
  const oids =
    count > MAX_SIGNED_COUNT
      ? Array.from({ length: count }, (_, index) => body.bytes.readUInt32BE(first + 4 * index))
      : parse<ParameterDescriptionMessage>(Backend.ParameterDescription, body.bytes.subarray(from, body.end))
          .dataTypeIDs;
  return oids.map(kindOf);
}

export function readParameterStatus(body: Reader, encoding: Encoding): ParameterStatusMessage {
  const name = body.bytes.subarray(body.skipString(), body.at);
  const value = inUtf8(body.bytes, body.skipString(), body.at - 1, encoding);
  body.finish();
  return parse(Backend.ParameterStatus, Buffer.concat([name, value, Buffer.of(0)]));
}

/** Of a body that was cut, the fields that begin in its head are read. */
export function readErrorResponse(body: Reader, encoding: Encoding): { code: string; message: string } {
  const from = body.at;
  if (body.whole) {
    while (body.byte() !== 0) body.skipString();
    body.finish();
  }
  // Two zeros end the last field and the list, wherever the cut or the change of encoding left off.
  const fields = Buffer.concat([inUtf8(body.bytes, from, body.end, encoding), Buffer.of(0, 0)]);
  const { code = 'XX000', message } = parse<DatabaseError>(Backend.ErrorResponse, fields);
  return { code, message: message.length > ERROR_MESSAGE_LENGTH ? cut(message) : message };
}

/** Copies, since a slice would keep the whole string alive. */
const cut = (message: string): string => `${Buffer.from(message.slice(0, ERROR_MESSAGE_LENGTH))}…`;

/** Appends one key for each of `kinds`. They are all NO_KEY if the row was cut, or has other columns than described. */
export function readDataRow(
  body: Reader,
  kinds: readonly Kind[],
  formats: Formats | undefined,
  encoding: Encoding,
  cells: Key[],
  members?: Key[],
): void {
  if (!body.whole || !formats || body.uint16() !== kinds.length) {
    for (let index = 0; index < kinds.length; index++) cells.push(NO_KEY);
    return;
  }
  for (let index = 0; index < kinds.length; index++) {
    const size = body.int32();
    if (size === -1) {
      cells.push(NO_KEY);
    } else {
      const from = body.skip(size);
      const kind = kinds[index] as Kind;
      const binary = isBinary(formats, index);
      if (members && mayHaveMembers(kind, body.bytes, from, body.at))
        addMembers(kind, binary, body.bytes, from, body.at, encoding, cells.length, members);
      cells.push(keyOfValue(kind, binary, body.bytes, from, body.at, encoding));
    }
  }
  body.finish();
}

/** The count that a command tag ends in, such as 3 for `INSERT 0 3`; or else the tag. */
export function readCommandComplete(body: Reader): number | string {
  const from = body.skipString();
  body.finish();
  const to = body.end - 1;
  let count = 0;
  let at = to;
  for (let unit = 1; at > from && to - at < 15 && digitAt(body.bytes, at - 1) >= 0; unit *= 10) {
    count += digitAt(body.bytes, --at) * unit;
  }
  return at < to ? count : body.bytes.toString('latin1', from, to);
}

/** Whether the session is in a transaction block, failed or not. */
export function readReadyForQuery(body: Reader): boolean {
  const status = String.fromCharCode(body.byte());
  body.finish();
  if (status !== 'I' && status !== 'T' && status !== 'E') throw new ProtocolError('a transaction status is unknown');
  return status !== 'I';
}
