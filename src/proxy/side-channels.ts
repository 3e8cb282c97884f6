// A hook that cannot write to its driver's socket sends context on a connection of its own. See src/hooks/README.md.
import type { Socket } from 'node:net';
import { MAX_CONTEXT_LINE, MAX_HANDSHAKE_BYTES } from './limits.js';
import { closed } from './sockets.js';
import type { Tap } from './tap.js';

const HEADER_BYTES = 5;
const [BACKEND_KEY_DATA, READY_FOR_QUERY] = Buffer.from('KZ');
/** A Unix socket has no address. */
const THIS_MACHINE = /^(?:$|::1$|(?:::ffff:)?127\.)/;

/** The id of the server process that a side channel's first line names. */
export function backendIn(line: string): number | undefined {
  try {
    const { backend } = JSON.parse(line);
    return Number.isInteger(backend) ? backend : undefined;
  } catch {
    return undefined;
  }
}

/** Copies one session's traffic to the tap, with the context of its side channel put where a hook would have written it. */
export class SessionCopy {
  channel: Socket | undefined;
  /** What the server has said, until that has included the id of its process. */
  private login: Buffer | undefined = Buffer.alloc(0);
  /** The app's bytes whose context may be waiting to be read in this same turn of the event loop. */
  private held: Buffer[] = [];
  private hasContext = false;

  constructor(
    private readonly tap: Tap,
    private readonly connection: number,
    private readonly onBackend: (backend: number) => void,
  ) {}

  fromClient(bytes: Buffer): void {
    if (!this.channel || (this.hasContext && this.held.length === 0)) this.tap.fromClient(this.connection, bytes);
    else if (this.held.push(Buffer.from(bytes)) === 1) setImmediate(() => this.release());
  }

  fromServer(bytes: Buffer): void {
    if (this.login) this.readLogin(Buffer.concat([this.login, bytes]));
    this.release();
    this.hasContext = false;
    this.tap.fromServer(this.connection, bytes);
  }

  /** The app waits for each answer before it announces its next statement, so this is never within a message. */
  context(body: string): void {
    const message = Buffer.from(`d....${body}`);
    message.writeInt32BE(message.length - 1, 1);
    this.tap.fromClient(this.connection, message);
    this.hasContext = true;
  }

  release(): void {
    if (this.held.length > 0) for (const bytes of this.held.splice(0)) this.tap.fromClient(this.connection, bytes);
  }

  private readLogin(said: Buffer): void {
    this.login = said.length < MAX_HANDSHAKE_BYTES ? said : undefined;
    for (let at = 0; at + HEADER_BYTES < said.length; at += 1 + Math.max(said.readInt32BE(at + 1), 4)) {
      const hasBackend = said[at] === BACKEND_KEY_DATA && at + HEADER_BYTES + 4 <= said.length;
      if (hasBackend) this.onBackend(said.readInt32BE(at + HEADER_BYTES));
      if (hasBackend || said[at] === READY_FOR_QUERY) {
        this.login = undefined;
        return;
      }
    }
  }
}

/** The sessions of one proxy that a side channel can be opened for. Only a session's own machine may open one. */
export class SideChannels {
  private readonly sessions = new Map<string, SessionCopy>();

  constructor(
    private readonly tap: Tap,
    private readonly mark: string | undefined,
  ) {}

  /** Gives `relay` the place for a session's traffic, which has reached the tap in full when this resolves. */
  async during(app: Socket, connection: number, relay: (copy: SessionCopy) => Promise<void>): Promise<void> {
    let key = '';
    const copy = new SessionCopy(this.tap, connection, (backend) => {
      key = keyOf(app, backend);
      this.sessions.set(key, copy);
    });
    try {
      await relay(copy);
    } finally {
      copy.release();
      copy.channel?.destroy();
      if (this.sessions.get(key) === copy) this.sessions.delete(key);
    }
  }

  /** Follows a channel until it closes. Gives nothing if there is no such session. */
  open(socket: Socket, backend: number): Promise<void> | undefined {
    const { mark } = this;
    const copy = this.sessions.get(keyOf(socket, backend));
    if (!copy || !mark) return undefined;
    // A persistent connection gets a new channel with each request.
    copy.channel?.destroy();
    copy.channel = socket;
    const confirms = !THIS_MACHINE.test(socket.remoteAddress ?? '');
    let unread = '';
    socket.on('data', (more: string) => {
      const lines = (unread + more).split('\n');
      unread = lines.pop() ?? '';
      for (const line of lines) copy.context(mark + line);
      if (confirms) socket.write('\n'.repeat(lines.length));
      if (unread.length > MAX_CONTEXT_LINE || socket.writableNeedDrain) socket.destroy();
    });
    socket.on('end', () => socket.destroy()).resume();
    socket.write(`${JSON.stringify({ mark, confirms })}\n`);
    return closed(socket);
  }
}

/** A name such as `localhost` may lead to this machine by either family of addresses. */
function keyOf({ remoteAddress = '' }: Socket, backend: number): string {
  return `${THIS_MACHINE.test(remoteAddress) ? '' : remoteAddress} ${backend}`;
}
