import { UserError } from '../user-error.js';
import { ClosedError, StartupError } from './sockets.js';
import type { Upstream } from './upstream.js';
import { describeUpstream } from './upstream-url.js';

/** The server agreed to TLS, and the handshake or the check of its certificate failed. */
export class HandshakeError extends Error {
  declare readonly cause: NodeJS.ErrnoException & { reason?: string };
}

const START_IT = 'Start Postgres there, or correct the host and port in --upstream';

function explainHandshake({ code = '', reason, message }: HandshakeError['cause'], upstream: Upstream): string {
  const detail = (reason ?? message).trim().split('\n')[0];
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') {
    return `its certificate is not for ${upstream.host} (${detail}). Use a name that it lists, or sslmode=verify-ca`;
  }
  if (code === 'CERT_HAS_EXPIRED' || code === 'CERT_NOT_YET_VALID') {
    return `its ${detail}. Renew the certificate, or correct this machine's clock`;
  }
  if (/^(?!ERR_).*(CERT|SIGNATURE|INVALID_CA)/.test(code)) {
    return `its certificate is not trusted (${detail}). Set sslrootcert to the root certificate that signed it`;
  }
  return `the TLS handshake failed (${detail}). Check the server's TLS settings and the sslmode in --upstream`;
}

function explain(error: NodeJS.ErrnoException, upstream: Upstream): string {
  if (error instanceof HandshakeError) return explainHandshake(error.cause, upstream);
  if (error instanceof StartupError) return 'what answers there is not Postgres. Correct the port in --upstream';
  switch (error instanceof ClosedError ? 'ECONNRESET' : error.code) {
    case 'ECONNREFUSED':
      return `connection refused. ${START_IT}`;
    case 'ENOENT':
    case 'ENOTDIR':
      return `there is no such socket. ${START_IT}`;
    case 'ECONNRESET':
    case 'EPIPE':
      return `it closed the connection without answering. ${START_IT}`;
    case 'ENOTFOUND':
    case 'EAI_AGAIN':
      return 'the host name was not found. Correct it in --upstream';
    case 'ETIMEDOUT':
      return 'no answer in time. Check the host and port in --upstream and any firewall, or raise connect_timeout';
    case 'EHOSTUNREACH':
    case 'ENETUNREACH':
    case 'EADDRNOTAVAIL':
      return 'there is no route to that host. Check the network, and the host in --upstream';
    case 'EACCES':
    case 'EPERM':
      return 'permission denied. Run pgsleuth as a user who may connect to it';
    case 'EMFILE':
    case 'ENFILE':
      return 'pgsleuth has too many open files. Raise its limit (ulimit -n) to over twice the number of connections';
    default:
      return error.code ? `${error.code}. Check --upstream` : error.message;
  }
}

/** One line with the cause and the remedy. An error without a `code` must give both in its message. */
export function dialError(error: unknown, upstream: Upstream): UserError {
  if (error instanceof UserError) return error;
  const why = explain(error as Error, upstream);
  return new UserError(`Cannot connect to Postgres at ${describeUpstream(upstream)}: ${why}.`, 3);
}
