// The few messages that the proxy reads or writes itself, all of them before a session is relayed.
import { Writer } from 'pg-protocol/dist/buffer-writer.js';

/** What a start-up packet has in place of a protocol version when it is not a StartupMessage. */
export const CANCEL_REQUEST = 80877102;
export const SSL_REQUEST = 80877103;
export const GSSENC_REQUEST = 80877104;

/** The protocol's name in a TLS handshake. */
export const ALPN = 'postgresql';

const AUTHENTICATION_SASL = 10;

export const typeOf = (message: Buffer): string => message.toString('latin1', 0, 1);

/** The zero-terminated strings of `message` from `offset` on. */
const stringsOf = (message: Buffer, offset: number) => message.toString('latin1', offset).split('\0').filter(Boolean);

/** An ErrorResponse that ends the connection. */
export function fatal(sqlState: string, text: string): Buffer {
  const writer = new Writer();
  for (const field of ['SFATAL', 'VFATAL', `C${sqlState}`, `Mpgsleuth: ${text}`, '']) writer.addCString(field);
  return writer.flush('E'.charCodeAt(0));
}

/** `cannot_connect_now`: pools retry on it, and pg_isready reports any other code as a server that is ready. */
export const UNAVAILABLE = '57P03';

/** Whether a server's answer says that it is starting, stopping or recovering. */
export const isUnavailable = (answer: Buffer): boolean =>
  typeOf(answer) === 'E' && answer.includes(`C${UNAVAILABLE}\0`);

/** The mechanisms of an AuthenticationSASL message; none for any other message. */
function mechanismsOf(message: Buffer): string[] {
  const isSasl = typeOf(message) === 'R' && message.length > 9 && message.readInt32BE(5) === AUTHENTICATION_SASL;
  return isSasl ? stringsOf(message, 9) : [];
}

const bindsChannel = (mechanism: string) => mechanism.endsWith('-PLUS');

export const offersChannelBinding = (message: Buffer): boolean => mechanismsOf(message).some(bindsChannel);

export function withoutChannelBinding(offer: Buffer): Buffer {
  const writer = new Writer().addInt32(AUTHENTICATION_SASL);
  for (const mechanism of mechanismsOf(offer)) if (!bindsChannel(mechanism)) writer.addCString(mechanism);
  return writer.addCString('').flush('R'.charCodeAt(0));
}

/** Whether a SASLInitialResponse binds the channel (`p`) or says that it would have (`y`), which servers refuse too. */
export function wantsChannelBinding(reply: Buffer): boolean {
  const flag = reply.indexOf(0, 5) + 5;
  return typeOf(reply) === 'p' && /^[py]$/.test(reply.toString('latin1', flag, flag + 1));
}
