// The connection on which a hook says that units of work have ended. See src/hooks/README.md.
import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { closed } from './sockets.js';
import type { Tap } from './tap.js';

const MAX_LINE = 64 * 1024;
/** A process that outlives its command, such as a build daemon, keeps its connection open. */
const DRAIN_MS = 300;

/** Whether a connection's first line is a hook's greeting, with the secret or mark that it must know. */
export function isGreeting(line: string, key: string | undefined): boolean {
  try {
    return key !== undefined && JSON.parse(line).key === key;
  } catch {
    return false;
  }
}

/** Passes whole lines to the tap until the connection closes. `unread` is what was received after the greeting. */
export function followUnitEnds(socket: Socket, greeting: string, unread: string, tap: Tap): Promise<void> {
  let text = '';
  function hear(more: string): void {
    text += more;
    const end = text.lastIndexOf('\n');
    if (end >= 0) tap.unitsEnded(Buffer.from(`${greeting}\n${text.slice(0, end)}`));
    text = text.slice(end + 1);
    if (text.length > MAX_LINE) socket.destroy();
  }
  hear(unread);
  socket
    .on('data', hear)
    .on('end', () => socket.destroy())
    .resume();
  if (socket.readableEnded) socket.destroy();
  return closed(socket);
}

/** Gives a connection's first line and what follows it, or nothing if it closes first or the line is too long. */
export function readFirstLine(socket: Socket): Promise<[line: string, unread: string] | undefined> {
  return new Promise((resolve) => {
    let text = '';
    function hear(more: string): void {
      text += more;
      const end = text.indexOf('\n');
      if (end < 0 && text.length <= MAX_LINE) return;
      // Nothing may flow until the caller listens.
      socket.off('data', hear).pause();
      resolve(end < 0 ? undefined : [text.slice(0, end), text.slice(end + 1)]);
    }
    socket.setEncoding('utf8').on('data', hear).resume();
    socket.once('end', () => setImmediate(resolve, undefined)).once('close', () => resolve(undefined));
  });
}

/** Waits for the last lines of processes that have exited. */
export async function drain(connections: Iterable<Promise<unknown>>): Promise<void> {
  await Promise.race([Promise.all(connections), sleep(DRAIN_MS, undefined, { ref: false })]);
}
