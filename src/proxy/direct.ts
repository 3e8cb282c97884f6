// A short cut past Node's streams for sockets without TLS. The streams cost a quarter of the relay's time: they
// allocate a buffer for every read, and queue a callback for every write. They still do all that is not the common case.
import { writeSync } from 'node:fs';
import { connect, type NetConnectOpts, type OnReadOpts, Socket, type SocketConstructorOpts } from 'node:net';
import { TLSSocket } from 'node:tls';

/** The part of a socket that Node does not document. Wherever it is not as expected, the streams are used. */
interface Internals {
  _handle?: { readonly fd?: number } | null;
}

/** Its bytes are valid only during the call. */
type Borrower = (bytes: Buffer) => void;

/** Every read is dealt with before the next begins, so one buffer serves all sockets. */
const buffer = Buffer.allocUnsafeSlow(64 * 1024);
/** Most messages are short and have one of a few lengths, so the buffer's views of those lengths are kept. */
const views = new Array<Buffer | undefined>(1_024).fill(undefined);
const loans = new WeakMap<Socket, { borrower: Borrower | undefined }>();

function viewOf(length: number): Buffer {
  if (length >= views.length) return buffer.subarray(0, length);
  views[length] ??= buffer.subarray(0, length);
  return views[length];
}

function sharingBuffer(create: (onread: OnReadOpts) => Socket): Socket {
  const loan: { borrower: Borrower | undefined } = { borrower: undefined };
  const socket = create({
    buffer,
    callback(length) {
      const bytes = viewOf(length);
      const { borrower } = loan;
      // Bytes must not overtake those that the stream still holds.
      if (!borrower || !socket.readableFlowing || socket.readableLength > 0) return socket.push(Buffer.from(bytes));
      borrower(bytes);
      return true;
    },
  });
  loans.set(socket, loan);
  return socket;
}

export const connectDirect = (options: NetConnectOpts) => sharingBuffer((onread) => connect({ ...options, onread }));

/**
 * A server cannot give its sockets `onread`, so this moves the connection to a socket that has it. `accepted` must come
 * from a server with `pauseOnConnect`, and is not to be used afterwards.
 */
export function acceptDirect(accepted: Socket): Socket {
  const handle = (accepted as Internals)._handle;
  const socket = sharingBuffer(
    (onread) => new Socket({ handle, onread, allowHalfOpen: true } as SocketConstructorOpts),
  );
  if (!handle || (socket as Internals)._handle !== handle) return accepted;
  (accepted as Internals)._handle = null;
  accepted.destroy();
  return socket;
}

/** Gives a socket's bytes to `borrower`, in place of any earlier one. */
export function lend(socket: Socket, borrower: Borrower): void {
  const loan = loans.get(socket);
  if (loan) loan.borrower = borrower;
  socket.removeAllListeners('data').on('data', borrower);
}

/** How many of the bytes the system took at once. */
function writeNow(socket: Socket, bytes: Buffer): number {
  if (socket instanceof TLSSocket || !socket.writable || socket.writableLength > 0) return 0;
  // It is -1 on Windows.
  const descriptor = (socket as Internals)._handle?.fd ?? -1;
  try {
    return descriptor < 0 ? 0 : writeSync(descriptor, bytes, 0, bytes.length);
  } catch {
    // The socket is full or broken, and the stream knows what to do in either case.
    return 0;
  }
}

/** As `socket.write`, but `bytes` may be reused as soon as it returns. */
export function writeBorrowed(socket: Socket, bytes: Buffer): boolean {
  const written = writeNow(socket, bytes);
  if (written === bytes.length) return true;
  const rest = bytes.subarray(written);
  return socket.write(rest.buffer === buffer.buffer ? Buffer.from(rest) : rest);
}
