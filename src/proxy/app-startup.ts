import type { Socket } from 'node:net';
import type { AppTls } from './app-tls.js';
import { MAX_STARTUP_BYTES } from './limits.js';
import { ALPN, CANCEL_REQUEST, fatal, GSSENC_REQUEST, SSL_REQUEST } from './messages.js';
import { hangUp, read } from './sockets.js';

export interface Opening {
  /** No Postgres is spoken on a `hook`'s connection. `silence` is one whose caller finished without sending a byte. */
  readonly kind: 'session' | 'cancel' | 'hook' | 'silence';
  /** The socket to go on with: the one accepted, or the TLS socket over it. */
  readonly app: Socket;
  /** The whole StartupMessage or CancelRequest. */
  readonly packet: Buffer;
}

const JSON_START = '{'.charCodeAt(0);
const TLS_HANDSHAKE_RECORD = 0x16;
const TLS_HANDSHAKE_FAILURE = Buffer.from([0x15, 3, 3, 0, 2, 2, 40]);

const HTTP_METHOD = /^(GET |HEAD|POST|PUT |DELE|OPTI|PATC)$/;
const HTTP_ANSWER = Buffer.from(
  'HTTP/1.1 400 Bad Request\r\nContent-Type: text/plain\r\nConnection: close\r\n\r\n' +
    "This is pgsleuth's Postgres port. Point your app's database URL here, and your browser at the dashboard's port.\n",
);

const violation = (text: string) => fatal('08P01', text);

/**
 * Negotiates encryption with an app, up to its StartupMessage or CancelRequest. Anything else is told why it is
 * refused, and gives no result. Rejects if the app goes away.
 */
export async function readOpening(socket: Socket, tls: AppTls | undefined): Promise<Opening | undefined> {
  let app = socket;
  const refuse = (answer?: Buffer) => void hangUp(app, answer);
  const mayAsk = new Set([SSL_REQUEST, GSSENC_REQUEST]);

  let header = await read(app, 4).catch((error) => {
    if (app.bytesRead > 0 || app.destroyed) throw error;
    return Buffer.alloc(0);
  });
  if (header.length === 0) return { kind: 'silence', app, packet: header };
  if (header[0] === JSON_START) {
    app.unshift(header);
    return { kind: 'hook', app, packet: header };
  }
  if (header[0] === TLS_HANDSHAKE_RECORD) {
    if (!tls) return refuse(TLS_HANDSHAKE_FAILURE);
    app.unshift(header);
    const secure = await tls.accept(app);
    app = secure;
    // With no SSLRequest, only ALPN shows that the client means to speak to Postgres.
    if (secure.alpnProtocol !== ALPN) return refuse(violation(`direct TLS needs the ALPN protocol "${ALPN}"`));
    mayAsk.clear();
    header = await read(app, 4);
  }

  for (; ; header = await read(app, 4)) {
    if (HTTP_METHOD.test(header.toString('latin1'))) return refuse(HTTP_ANSWER);
    const length = header.readUInt32BE();
    if (length < 8 || length > MAX_STARTUP_BYTES) {
      return refuse(violation(`invalid length of start-up packet: it must be 8 to ${MAX_STARTUP_BYTES} bytes`));
    }
    const packet = Buffer.concat([header, await read(app, length - 4)]);
    const code = packet.readUInt32BE(4);
    if (code === CANCEL_REQUEST) return { kind: 'cancel', app, packet };
    if (code >>> 16 === 3) return { kind: 'session', app, packet };
    if (!mayAsk.delete(code)) {
      return refuse(fatal('0A000', `unsupported frontend protocol ${code >>> 16}.${code & 0xffff}: use version 3`));
    }

    if (code === SSL_REQUEST && tls) {
      // Whoever sent these bytes need not be the peer that the handshake is about to authenticate.
      if (app.readableLength > 0) return refuse(violation('received unencrypted data after SSL request'));
      app.write('S');
      app = await tls.accept(app);
      mayAsk.clear();
    } else {
      app.write('N');
    }
  }
}
