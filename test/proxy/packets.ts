// Hand-made protocol messages, for what no driver would send.

import { readMessage } from '../../src/proxy/sockets.js';
import { int32, message } from '../wire/messages.js';

export const packet = (...parts) => message('', ...parts);

export const SSL_REQUEST = packet(int32(80877103));
export const GSSENC_REQUEST = packet(int32(80877104));
export const AUTHENTICATION_OK = message('R', int32(0));
export const cancelRequest = (key) => packet(int32(80877102), key);

export function startup(parameters = {}, minor = 0) {
  const all = Object.entries({ user: 'trusted', database: 'postgres', ...parameters });
  return packet(int32((3 << 16) + minor), `${all.flat().join('\0')}\0\0`);
}

/** The messages up to and including the next of `type`, by type. */
export async function readUntil(socket, type = 'Z') {
  const messages = {};
  while (!messages[type]) {
    const next = await readMessage(socket);
    messages[String.fromCharCode(next[0])] = next;
  }
  return messages;
}

/** The SQLSTATE and text of an ErrorResponse. */
export function errorOf(bytes) {
  const fields = bytes.toString('utf8', 5).split('\0');
  const field = (name) => fields.find((text) => text.startsWith(name))?.slice(1);
  return { type: String.fromCharCode(bytes[0]), code: field('C'), message: field('M') };
}
