import type { Socket } from 'node:net';
import { lend, writeBorrowed } from './direct.js';
import { announcing, type Rewriter, withoutContext } from './mark.js';
import type { SessionCopy } from './side-channels.js';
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

/** How a server ended a session that the app had not: without a word, or as a shutdown may. */
export type Cut = 'dropped' | 'terminated';

const TERMINATE = 'X'.charCodeAt(0);
const TERMINATE_BYTES = 5;
/** `admin_shutdown` and `crash_shutdown`, as the field of an ErrorResponse or a NoticeResponse. */
const SHUTDOWN = /\0C57P0[12]\0/;
const LAST_WORDS_BYTES = 1_024;

/** Relays both ways until both sockets have closed. */
export async function relay(
  app: Socket,
  server: Socket,
  tap: Tap,
  copy: SessionCopy,
  mark?: string,
  onCut?: (cut: Cut) => void,
): Promise<void> {
  let isLeaving = false;
  let lastWords = '';
  function fromApp(bytes: Buffer): void {
    // A shorter chunk may be the end of a Terminate.
    isLeaving = bytes.length < TERMINATE_BYTES || bytes[bytes.length - TERMINATE_BYTES] === TERMINATE;
    copy.fromClient(bytes);
  }
  function fromServer(bytes: Buffer): void {
    // An error ends with a zero, and the usual answer does not.
    const { length } = bytes;
    lastWords = bytes[length - 1] === 0 ? bytes.toString('latin1', Math.max(0, length - LAST_WORDS_BYTES)) : '';
    copy.fromServer(bytes);
  }
  function serverEnded(): void {
    if (isLeaving || app.readableEnded || app.destroyed) return;
    // A reset may have swallowed the last words.
    if (server.errored || SHUTDOWN.test(lastWords)) onCut?.('terminated');
    else if (lastWords === '') onCut?.('dropped');
  }

  forward(app, server, tap, fromApp, mark ? withoutContext(mark) : undefined);
  forward(server, app, tap, fromServer, mark ? announcing(mark) : undefined);
  server.once('error', serverEnded);
  whenEnded(server, serverEnded);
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
