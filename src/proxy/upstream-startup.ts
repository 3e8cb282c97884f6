import type { Socket } from 'node:net';
import { dialUpstream, fallbackOf } from './dial.js';
import { dialError } from './dial-error.js';
import { typeOf } from './messages.js';
import { readMessage, StartupError } from './sockets.js';
import type { Upstream } from './upstream.js';

/** How the server answered a StartupMessage. */
export interface Greeting {
  readonly server: Socket;
  /** NegotiateProtocolVersion and notices, which may come first. */
  readonly preamble: readonly Buffer[];
  /** The first authentication message, or an ErrorResponse. */
  readonly answer: Buffer;
}

const MAX_PREAMBLE_MESSAGES = 16;

async function attempt(upstream: Upstream, startup: Buffer, cancel: AbortSignal, dialled?: Socket): Promise<Greeting> {
  const server = dialled ?? (await dialUpstream(upstream, cancel));
  const abandon = () => server.destroy();
  cancel.addEventListener('abort', abandon);
  try {
    cancel.throwIfAborted();
    server.write(startup);
    const preamble: Buffer[] = [];
    for (;;) {
      const answer = await readMessage(server);
      if ('RE'.includes(typeOf(answer))) return { server, preamble, answer };
      if (!'vN'.includes(typeOf(answer)) || preamble.push(answer) > MAX_PREAMBLE_MESSAGES) throw new StartupError();
    }
  } catch (error) {
    server.destroy();
    throw dialError(error, upstream);
  } finally {
    cancel.removeEventListener('abort', abandon);
  }
}

const isRefusal = ({ answer }: Greeting) => typeOf(answer) === 'E';

/**
 * Sends an app's StartupMessage to the upstream. If it is refused both with and without TLS, the first refusal
 * stands. Rejects with a `UserError` when there is no answer. `dialled` is a connection that is open already.
 */
export async function greet(
  upstream: Upstream,
  startup: Buffer,
  cancel: AbortSignal,
  dialled?: Socket,
): Promise<Greeting> {
  const first = await attempt(upstream, startup, cancel, dialled);
  const fallback = isRefusal(first) && fallbackOf(upstream, first.server);
  if (!fallback) return first;

  first.server.destroy();
  const second = await attempt(fallback, startup, cancel).catch(() => undefined);
  if (second && !isRefusal(second)) return second;
  second?.server.destroy();
  return first;
}
