// Asks pgsleuth for a connection that leads to the database which the app means.
import { mkdtempSync, writeFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import { dirname, join } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import { note, notesFile } from './notes.js';
import { runVariable } from './run/description.js';

export type DoorSettings = Record<string, string | undefined>;

const HOST = '127.0.0.1';
const PATIENCE_MS = 15_000;
const MAX_ANSWER = 65_536;

const [door, secret] = ['PGSLEUTH_HOOK_DOOR', 'PGSLEUTH_HOOK_SECRET'].map(runVariable);
// Tests fake timers.
export const { setTimeout: startTimer, clearTimeout: stopTimer } = globalThis;
export const hasDoor = Boolean(door && secret);
export const doorAddress = door && secret ? { host: HOST, port: Number(door), key: secret } : undefined;

/** Loaded when needed: most processes never connect. */
export const net = (): typeof import('node:net') => require('node:net');

/** Its message says why, for the summary. */
class NotLed extends Error {}

const pemFiles = new Map<string, string>();

/** Node's drivers take certificates as text, and libpq's settings as files. These go when the run's notes do. */
function pemFile(pem: unknown): string | undefined {
  if (!pem) return undefined;
  const parts = [pem].flat();
  if (!notesFile || parts.some((part) => typeof part !== 'string' && !Buffer.isBuffer(part))) {
    throw new NotLed('its certificates cannot be passed on');
  }
  const text = parts.join('\n');
  let path = pemFiles.get(text);
  if (!path) {
    path = join(mkdtempSync(join(dirname(notesFile), 'tls-')), 'pem');
    writeFileSync(path, text, { mode: 0o600 });
    pemFiles.set(text, path);
  }
  return path;
}

/** The settings under which libpq checks at least what `tls.connect` would with these options. */
export function tlsSettings(ssl: unknown, host: string): DoorSettings {
  if (!ssl) return { sslmode: 'disable' };
  const options: ConnectionOptions = typeof ssl === 'object' ? ssl : {};
  const verify = options.rejectUnauthorized ?? process.env.NODE_TLS_REJECT_UNAUTHORIZED !== '0';
  const ownCheck = options.checkServerIdentity || options.crl || (options.servername ?? host) !== host;
  if (options.pfx || options.secureContext || (verify && ownCheck)) {
    throw new NotLed('its TLS options cannot be passed on');
  }
  return {
    sslmode: verify ? 'verify-full' : 'require',
    sslrootcert: verify ? (pemFile(options.ca) ?? 'system') : undefined,
    sslcert: pemFile(options.cert),
    sslkey: pemFile(options.key),
    sslpassword: options.passphrase,
  };
}

/** Connects, and gives what `talk` settles on. It never rejects with anything but `NotLed`. */
function call<T>(port: number, why: string, talk: (socket: Socket, done: (result: T) => void) => void): Promise<T> {
  return new Promise((resolve, reject) => {
    const socket = new (net().Socket)();
    const timer = startTimer(() => socket.destroy(), PATIENCE_MS);
    const fail = (): void => {
      stopTimer(timer);
      reject(new NotLed(why));
    };
    socket.on('error', fail).on('close', fail);
    socket.connect(port, HOST, () =>
      talk(socket, (result) => {
        stopTimer(timer);
        resolve(result);
      }),
    );
  });
}

/** A socket that is connected to the proxy, or why there is none. `usePassword` is given that of a password file. */
export async function leadThrough(
  settings: () => Promise<DoorSettings>,
  usePassword?: (password: string) => void,
): Promise<Socket | string> {
  try {
    const question = `${JSON.stringify({ secret, settings: await settings() })}\n`;
    const line = await call<string>(Number(door), 'pgsleuth did not answer', (socket, done) => {
      let text = '';
      socket.setEncoding('utf8').write(question);
      socket.on('data', (more) => {
        text += more;
        if (!text.includes('\n') && text.length < MAX_ANSWER) return;
        done(text);
        socket.destroy();
      });
    });
    const { port, password, refused } = JSON.parse(line);
    if (!port) return String(refused);
    const led = await call<Socket>(port, 'connecting through pgsleuth failed', (socket, done) => done(socket));
    if (password) usePassword?.(password);
    return led;
  } catch (error) {
    return error instanceof NotLed ? error.message : 'it could not be led through';
  }
}

export function noteUnseen(host: string, port: number, why = 'it does not go through pgsleuth'): void {
  const server = host.startsWith('/')
    ? `${host}/.s.PGSQL.${port}`
    : `${host.includes(':') ? `[${host}]` : host}:${port}`;
  note('unseen', `${server} (${why})`, server);
}
