import { X509Certificate } from 'node:crypto';
import type { Socket } from 'node:net';
import { createServer, type Server, TLSSocket } from 'node:tls';
import { UserError } from '../user-error.js';
import { ALPN } from './messages.js';
import { type IdentityFiles, readIdentity } from './pem.js';
import { ClosedError, closeOnError } from './sockets.js';

/** What a TLS socket has in common with the TCP socket under it, and with no other. */
const endpoints = (socket: Socket) => `${socket.remoteAddress} ${socket.remotePort} ${socket.localAddress}`;

/** The TLS that the proxy offers to apps. */
export class AppTls {
  readonly #server: Server;
  readonly #certificate: Buffer;
  readonly #handshakes = new Map<string, (secure: TLSSocket) => void>();

  constructor(files: IdentityFiles) {
    const identity = readIdentity(files, ['--tls-cert', '--tls-key']);
    this.#certificate = new X509Certificate(identity.cert).raw;
    try {
      this.#server = createServer({ ...identity, ALPNProtocols: [ALPN] });
    } catch (error) {
      throw new UserError(`--tls-cert: cannot use ${files.certFile} (${(error as Error).message}). Make a new one.`);
    }
    this.#server.on('tlsClientError', (_, secure) => secure.destroy());
    this.#server.on('secureConnection', (secure) => {
      const finish = this.#handshakes.get(endpoints(closeOnError(secure)));
      if (finish) finish(secure);
      else secure.destroy();
    });
  }

  /** Runs the server's side of a handshake on `socket`. Closing either socket closes the other. */
  accept(socket: Socket): Promise<TLSSocket> {
    const key = endpoints(socket);
    return new Promise<TLSSocket>((resolve, reject) => {
      if (socket.destroyed) throw new ClosedError();
      this.#handshakes.set(key, resolve);
      socket.once('close', () => reject(new ClosedError()));
      // A peer that ends its side in mid-handshake can never finish it.
      socket.allowHalfOpen = false;
      this.#server.emit('connection', socket);
    }).finally(() => this.#handshakes.delete(key));
  }

  /** Channel binding signs the server's certificate, so it holds if the app and the proxy saw the same one. */
  sharesCertificateWith(server: Socket): boolean {
    return server instanceof TLSSocket && server.getPeerCertificate().raw?.equals(this.#certificate) === true;
  }
}
