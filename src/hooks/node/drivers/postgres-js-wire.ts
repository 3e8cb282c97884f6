// postgres.js writes many statements at once. This puts each one's context before it.
import type { Socket } from 'node:net';
import { ContextWriter, type StatementContext } from '../context.js';
import { hide } from '../intercept.js';
import { guarded } from '../notes.js';

interface AwaitedStatement {
  readonly text: () => string | undefined;
  readonly context: StatementContext | undefined;
}

const MAX_EXPECTED = 10_000;
const MAX_LOGIN = 65_536;
const PROTOCOL_MAJOR = 3;

/** By backend key, the statements that a connection has taken and not yet written, in order. */
const expectedBy = new Map<string, AwaitedStatement[]>();

export function expectStatement(backend: object, text: AwaitedStatement['text'], context?: StatementContext): void {
  const { pid, secret } = backend as { pid: number; secret: number | Buffer };
  const expected = expectedBy.get(`${pid} ${typeof secret === 'number' ? secret >>> 0 : secret?.readUInt32BE(0)}`);
  if (expected && expected.push({ text, context }) > MAX_EXPECTED) expected.shift();
}

/** The whole messages at the start of `bytes`. */
function* messagesOf(bytes: Buffer): Generator<{ type: string; start: number; body: Buffer }> {
  for (let start = 0; start + 5 <= bytes.length; ) {
    const end = start + 1 + bytes.readUInt32BE(start + 1);
    if (end > bytes.length || end < start + 5) return;
    yield { type: bytes.toString('latin1', start, start + 1), start, body: bytes.subarray(start + 5, end) };
    start = end;
  }
}

function twoStrings(body: Buffer): [string, string] {
  const first = body.indexOf(0);
  return [body.toString('utf8', 0, first), body.toString('utf8', first + 1, body.indexOf(0, first + 1))];
}

function interleaver(writer: ContextWriter, expected: AwaitedStatement[]): (bytes: Buffer) => Buffer {
  const prepared = new Map<string, string>();
  return (bytes) => {
    const messages = [...messagesOf(bytes)];
    const last = messages.at(-1);
    if (!last || last.start + 5 + last.body.length !== bytes.length) throw new RangeError();
    const parts: Buffer[] = [];
    let copied = 0;
    for (const { type, start, body } of messages) {
      if (type === 'C' && body[0] === 'S'.charCodeAt(0)) prepared.delete(twoStrings(body.subarray(1))[0]);
      if (!'PBQ'.includes(type)) continue;
      const [first, second] = twoStrings(body);
      if (type === 'P') prepared.set(first, second);
      const text = type === 'Q' ? first : prepared.get(type === 'P' ? first : second);
      const index = expected.findIndex((statement) => statement.text() === text);
      const context = writer.messages(expected[index]?.context);
      // Those before it have failed or were cancelled.
      if (type !== 'P') expected.splice(0, index + 1);
      if (!context) continue;
      parts.push(bytes.subarray(copied, start), context);
      copied = start;
    }
    return parts.length > 0 ? Buffer.concat([...parts, bytes.subarray(copied)]) : bytes;
  };
}

/** Follows the login on `socket`, and then adds context if it led to pgsleuth. */
export function watchWire(socket: Socket, unseen: () => void): void {
  const write = socket.write.bind(socket) as (bytes: unknown, ...rest: unknown[]) => boolean;
  let interleave: ((bytes: Buffer) => Buffer) | undefined;
  let login: Buffer | undefined;

  function readLogin(more: Buffer): void {
    login = Buffer.concat([login ?? Buffer.alloc(0), more]);
    const messages = [...messagesOf(login)];
    const ready = messages.some(({ type }) => type === 'Z');
    if (ready || login.length > MAX_LOGIN) socket.off('data', onData);
    if (!ready) return;
    const mark = messages.find(({ type, body }) => type === 'S' && twoStrings(body)[0] === 'pgsleuth')?.body;
    const backend = messages.find(({ type }) => type === 'K')?.body;
    if (mark && backend) {
      const key = `${backend.readUInt32BE(0)} ${backend.readUInt32BE(4)}`;
      const expected: AwaitedStatement[] = [];
      expectedBy.set(key, expected);
      socket.once('close', () => expectedBy.delete(key));
      interleave = interleaver(new ContextWriter(twoStrings(mark)[1], socket), expected);
    } else unseen();
  }
  const onData = (more: Buffer): void => guarded('postgres.js', () => readLogin(more));

  hide(socket, 'write', (bytes: unknown, ...rest: unknown[]) => {
    if (!Buffer.isBuffer(bytes)) return write(bytes, ...rest);
    if (!login && bytes.length > 8 && bytes.readUInt16BE(4) === PROTOCOL_MAJOR) {
      login = Buffer.alloc(0);
      socket.prependListener('data', onData);
    }
    const changed = guarded('postgres.js', () => interleave?.(bytes));
    if (!changed) interleave = undefined;
    return write(changed ?? bytes, ...rest);
  });
}
