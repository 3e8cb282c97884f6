import { once } from 'node:events';
import * as net from 'node:net';
import * as tls from 'node:tls';
import { serialize } from 'pg-protocol';
import { dialError, HandshakeError } from './dial-error.js';
import { connectDirect } from './direct.js';
import { CONNECT_TIMEOUT_MS, KEEP_ALIVE_MS } from './limits.js';
import { ALPN, typeOf } from './messages.js';
import { closeOnError, read, StartupError } from './sockets.js';
import { isSocketDirectory, socketPath, type Upstream } from './upstream.js';

/** Building a context parses every root certificate, which is too slow to repeat for each connection. */
const contexts = new WeakMap<Upstream, tls.SecureContext>();

function contextOf(upstream: Upstream): tls.SecureContext {
  const context = contexts.get(upstream) ?? tls.createSecureContext({ ca: upstream.rootCert, ...upstream.identity });
  contexts.set(upstream, context);
  return context;
}

function checkName({ host, sslmode }: Upstream, certificate: tls.PeerCertificate): Error | undefined {
  if (sslmode !== 'verify-full') return undefined;
  // Unlike Node, libpq accepts an address as the common name of a certificate that lists none.
  if (net.isIP(host) && certificate.subject?.CN === host && !certificate.subjectaltname?.includes('IP Address:')) {
    return undefined;
  }
  return tls.checkServerIdentity(host, certificate);
}

/** Sends an SSLRequest, and gives whether the server agrees. */
async function askForTls(socket: net.Socket): Promise<boolean> {
  socket.write(serialize.requestSsl());
  const answer = typeOf(await read(socket, 1));
  // Its text is not shown, because nothing has authenticated the server yet.
  if (answer === 'E') throw new Error("it answered with an error before start-up. See the server's log");
  // Bytes that follow the answer in clear must never be taken for part of the encrypted stream.
  if ((answer !== 'S' && answer !== 'N') || socket.readableLength > 0) throw new StartupError();
  return answer === 'S';
}

async function startTls(socket: net.Socket, upstream: Upstream, signal: AbortSignal): Promise<net.Socket> {
  const secure = tls.connect({
    socket,
    secureContext: contextOf(upstream),
    // Hosted services route by this name.
    servername: net.isIP(upstream.host) ? undefined : upstream.host,
    ALPNProtocols: [ALPN],
    // As in libpq, a root certificate is checked in every mode once it is given.
    rejectUnauthorized: upstream.rootCert !== undefined || upstream.sslmode.startsWith('verify'),
    checkServerIdentity: (_, certificate) => checkName(upstream, certificate),
  });
  try {
    await once(closeOnError(secure), 'secureConnect', { signal });
    return secure;
  } catch (cause) {
    secure.destroy();
    throw new HandshakeError('TLS failed', { cause });
  }
}

/** Connects, and runs `negotiate` on the socket. Both end at the upstream's timeout, or when `cancel` fires. */
async function connect(
  upstream: Upstream,
  negotiate: (socket: net.Socket, signal: AbortSignal) => Promise<net.Socket>,
  cancel?: AbortSignal,
): Promise<net.Socket> {
  cancel?.throwIfAborted();
  const { host, port } = upstream;
  const socket = isSocketDirectory(host)
    ? connectDirect({ path: socketPath(host, port) })
    : // By default Node gives up on each of a name's addresses after 250 ms, too soon for a distant server.
      connectDirect({ host, port, autoSelectFamilyAttemptTimeout: 2_000 });
  closeOnError(socket).setNoDelay(true).setKeepAlive(true, KEEP_ALIVE_MS);

  const deadline = new AbortController();
  const giveUp = () => {
    deadline.abort();
    socket.destroy();
  };
  const seconds = Math.min(Number(upstream.options.connect_timeout), 3_600);
  const timer = setTimeout(giveUp, seconds > 0 ? seconds * 1_000 : CONNECT_TIMEOUT_MS);
  cancel?.addEventListener('abort', giveUp);
  try {
    await once(socket, 'connect', { signal: deadline.signal });
    return await negotiate(socket, deadline.signal);
  } catch (error) {
    socket.destroy();
    throw deadline.signal.aborted ? Object.assign(new Error('timed out'), { code: 'ETIMEDOUT' }) : error;
  } finally {
    clearTimeout(timer);
    cancel?.removeEventListener('abort', giveUp);
  }
}

/** libpq never uses TLS on a Unix socket, whatever the mode. */
const startsInClear = ({ host, sslmode }: Upstream) =>
  isSocketDirectory(host) || sslmode === 'disable' || sslmode === 'allow';

/** A connection that is ready for a StartupMessage, encrypted as `sslmode` says. Rejects with a `UserError`. */
export async function dialUpstream(upstream: Upstream, cancel?: AbortSignal): Promise<net.Socket> {
  const { sslmode } = upstream;
  const negotiate = async (socket: net.Socket, signal: AbortSignal) => {
    if (startsInClear(upstream)) return socket;
    if (await askForTls(socket)) return startTls(socket, upstream, signal);
    if (sslmode === 'prefer') return socket;
    throw new Error(`it offers no TLS, which sslmode=${sslmode} demands. Turn on ssl there, or change the sslmode`);
  };
  try {
    return await connect(upstream, negotiate, cancel);
  } catch (error) {
    if (error instanceof HandshakeError && sslmode === 'prefer') {
      return dialUpstream({ ...upstream, sslmode: 'disable' }, cancel);
    }
    throw dialError(error, upstream);
  }
}

/**
 * What to dial next when the server has refused a StartupMessage on `socket`, if anything. pg_hba.conf may admit
 * only the other kind of connection, so `prefer` tries again in clear, and `allow` with TLS.
 */
export function fallbackOf(upstream: Upstream, socket: net.Socket): Upstream | undefined {
  if (upstream.sslmode === 'prefer' && socket instanceof tls.TLSSocket) return { ...upstream, sslmode: 'disable' };
  if (upstream.sslmode === 'allow' && !isSocketDirectory(upstream.host)) return { ...upstream, sslmode: 'require' };
  return undefined;
}

/** Checks that Postgres answers, without logging in. Rejects as `dialUpstream` does. */
export async function probeUpstream(upstream: Upstream, cancel?: AbortSignal): Promise<void> {
  // An SSLRequest is the one question that every server answers without a login.
  const ask = (socket: net.Socket) => askForTls(socket).then(() => socket);
  try {
    const socket = await (startsInClear(upstream) ? connect(upstream, ask, cancel) : dialUpstream(upstream, cancel));
    socket.destroy();
  } catch (error) {
    throw dialError(error, upstream);
  }
}
