import type { Socket } from 'node:net';
import { lend } from './direct.js';
import { LINGER_MS, MAX_HANDSHAKE_BYTES } from './limits.js';

/** The peer went away before it had sent what was awaited. */
export class ClosedError extends Error {}

/** The peer sent something that the Postgres protocol does not allow here. */
export class StartupError extends Error {}

/** Makes listening for `close` enough. Node itself leaves a TLS socket open after a corrupt record. */
export const closeOnError = <S extends Socket>(socket: S): S => socket.on('error', () => socket.destroy());

export function closed(socket: Socket): Promise<void> {
  return new Promise((resolve) => (socket.closed ? resolve() : socket.once('close', () => resolve())));
}

/** Takes exactly `size` bytes, however they are split. What follows them stays in the socket. */
export function read(socket: Socket, size: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const attempt = () => {
      const bytes: Buffer | null = socket.read(size);
      if (bytes === null && socket.readable) return;
      socket.off('readable', attempt).off('end', attempt).off('close', attempt);
      if (bytes?.length === size) resolve(bytes);
      else reject(socket.errored ?? new ClosedError());
    };
    socket.on('readable', attempt).on('end', attempt).on('close', attempt);
    attempt();
  });
}

/** Takes one whole message, with its type byte and length. */
export async function readMessage(socket: Socket): Promise<Buffer> {
  const header = await read(socket, 5);
  const length = header.readUInt32BE(1);
  if (length < 4 || length > MAX_HANDSHAKE_BYTES) throw new StartupError('invalid message length');
  return length === 4 ? header : Buffer.concat([header, await read(socket, length - 4)]);
}

/** Ends our side once all that was written has left, and closes the socket if the peer does not follow. */
export function endSoon(socket: Socket): void {
  if (socket.destroyed) return;
  socket.end(() => {
    if (socket.destroyed) return;
    const timer = setTimeout(() => socket.destroy(), LINGER_MS);
    socket.once('close', () => clearTimeout(timer));
  });
}

/** Ends a conversation. Input is read and dropped: closing over unread bytes would reset, and lose `lastWords`. */
export function hangUp(socket: Socket, lastWords?: Buffer): void {
  if (lastWords && socket.writable) socket.write(lastWords);
  lend(socket, () => {});
  endSoon(socket.resume());
}
