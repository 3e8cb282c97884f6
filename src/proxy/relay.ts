import type { Socket } from 'node:net';
import { lend, writeBorrowed } from './direct.js';
import { announcing, type Rewriter, withoutContext } from './mark.js';
import { closed, endSoon, hangUp } from './sockets.js';
import type { Tap } from './tap.js';

/** One direction. Reading stops while the receiver or the tap is behind, so at most one chunk waits in memory. */
function forward(from: Socket, to: Socket, tap: Tap, copy: (bytes: Buffer) => void, rewrite?: Rewriter): void {
  const resumeWhenClear = () => {
    if (to.writableNeedDrain) to.once('drain', resumeWhenClear);
    else if (tap.congested && !from.destroyed) tap.onDrain(resumeWhenClear);
    else from.resume();
  };
  from.allowHalfOpen = true;
  lend(from, (bytes) => {
    const passed = rewrite ? rewrite(bytes) : bytes;
    const hasRoom = passed.length === 0 || writeBorrowed(to, passed);
    copy(bytes);
    if (hasRoom && !tap.congested) return;
    from.pause();
    resumeWhenClear();
  });
}

function whenEnded(socket: Socket, listener: () => void): void {
  if (socket.readableEnded) listener();
  else socket.once('end', listener);
}

/** Relays both ways until both sockets have closed. */
export async function relay(app: Socket, server: Socket, tap: Tap, connection: number, mark?: string): Promise<void> {
  forward(app, server, tap, (bytes) => tap.fromClient(connection, bytes), mark ? withoutContext(mark) : undefined);
  forward(server, app, tap, (bytes) => tap.fromServer(connection, bytes), mark ? announcing(mark) : undefined);
  // An app that has finished sending may wait any time for its answers; a server that has finished is done.
  whenEnded(app, () => server.end());
  whenEnded(server, () => endSoon(app));
  await Promise.all([
    // What the server said last, often the reason for closing, still reaches the app.
    closed(server).then(() => hangUp(app)),
    // When the app has vanished, closing at once stops the server from sending a result that nobody will read.
    closed(app).then(() => (app.readableEnded && app.writableFinished ? hangUp(server) : server.destroy())),
  ]);
}
