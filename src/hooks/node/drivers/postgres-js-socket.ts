// Opens the sockets of postgres.js as it would itself, or through the door.
import type { Socket } from 'node:net';
import { dirname } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import {
  type DoorSettings,
  hasDoor,
  leadThrough,
  net,
  noteUnseen,
  startTimer,
  stopTimer,
  tlsSettings,
} from '../door.js';
import { field, hide, replace } from '../intercept.js';
import { guarded, note } from '../notes.js';
import { watchWire } from './postgres-js-wire.js';

type SocketSupplier = (options: PostgresJsOptions, host?: string, port?: number) => Socket | Promise<Socket>;

export interface PostgresJsOptions {
  readonly host: readonly string[];
  readonly port: readonly number[];
  readonly path?: string | false;
  readonly user: unknown;
  readonly database: string | null;
  pass: unknown;
  readonly ssl: unknown;
  readonly sslnegotiation?: string | null;
  readonly channel_binding?: string;
  readonly connect_timeout?: number;
  socket?: SocketSupplier | undefined;
}

const suppliers = new WeakSet<SocketSupplier>();
/** What becomes of a socket when the driver asks for TLS on it. */
const upgrades = new WeakMap<object, (secure: () => Socket) => Socket>();
let watchingTls = false;

function watchTls(): void {
  if (watchingTls) return;
  watchingTls = true;
  type Connect = (options: ConnectionOptions, ...rest: unknown[]) => Socket;
  replace<Connect>(require('node:tls'), ['connect'], (connect) => (options, ...rest) => {
    const upgrade = upgrades.get(field(options, 'socket') as object);
    return upgrade ? upgrade(() => connect(options, ...rest)) : connect(options, ...rest);
  });
}

const secured = ({ ssl }: PostgresJsOptions): boolean => Boolean(ssl) && ssl !== 'disable';

async function settingsOf(options: PostgresJsOptions, host: string, port: number): Promise<DoorSettings> {
  const { ssl, pass, user, database } = options;
  if (options.channel_binding === 'require') throw new Error('Only a TLS connection has a channel to bind.');
  const name = String(typeof user === 'function' ? await user() : user);
  const unchecked = ssl === 'require' || ssl === 'allow' || ssl === 'prefer';
  return {
    host,
    port: String(port),
    user: name,
    dbname: database ?? name,
    password: (typeof pass === 'function' ? await pass() : pass) || undefined,
    ...(unchecked ? { sslmode: ssl === 'require' ? ssl : 'prefer' } : tlsSettings(secured(options) && ssl, host)),
  };
}

/** The proxy encrypts its own leg. Version 4 can be told so, and version 3 must see its handshake succeed. */
function skipTls(socket: Socket, options: PostgresJsOptions, version: number): void {
  hide(socket, 'negotiated', true);
  if (version > 3 || !options.ssl) return;
  const { write } = socket;
  if (options.sslnegotiation !== 'direct') {
    hide(socket, 'write', () => {
      hide(socket, 'write', write);
      return socket.push('S');
    });
  }
  upgrades.set(socket, () => {
    void Promise.resolve().then(() => socket.emit('secureConnect'));
    return socket;
  });
}

function open(options: PostgresJsOptions, host: string, port: number, version: number): Socket | Promise<Socket> {
  const socket = new (net().Socket)();
  if (options.path) socket.connect(options.path);
  else socket.connect(port, host);
  // Version 3 hears of a failure from the socket, and reads these for its messages and for TLS.
  if (version === 3) return options.path ? socket : Object.assign(socket, { host, port });
  return new Promise((resolve, reject) => {
    // The driver has given up by then, but has no socket to close.
    const timer = options.connect_timeout
      ? startTimer(() => socket.destroy(), options.connect_timeout * 1000)
      : undefined;
    socket.once('error', reject).once('close', () => stopTimer(timer));
    socket.once('connect', () => {
      stopTimer(timer);
      resolve(socket.off('error', reject).setNoDelay(true));
    });
  });
}

export function supplySockets(given: PostgresJsOptions, version: number): void {
  const own = given.socket;
  if (own && suppliers.has(own)) return;
  if (!own && version === 3 && given.host.length > 1) {
    note('stepped-aside', 'postgres.js 3 is given several hosts');
    return;
  }
  if (given.ssl) watchTls();

  given.socket = async (options, ...target) => {
    const host = target[0] ?? options.host[0] ?? 'localhost';
    const port = target[1] ?? options.port[0] ?? 5432;
    const place = options.path ? dirname(options.path) : host;
    const placePort = options.path ? Number(/\d*$/.exec(options.path)?.[0]) : port;
    const ownWay = own && hasDoor ? 'the app gives postgres.js a socket of its own' : undefined;
    const led = hasDoor && !own ? await leadThrough(() => settingsOf(options, place, placePort)) : ownWay;
    const unseen = (): void => noteUnseen(place, placePort, typeof led === 'string' ? led : undefined);

    if (typeof led === 'object') {
      watchWire(led.setNoDelay(true), unseen);
      skipTls(led, options, version);
      return Object.assign(led, { host, port });
    }
    const opening = own ? own(options, ...target) : open(options, host, port, version);
    const socket = await opening;
    guarded('postgres.js', () => {
      watchWire(socket, unseen);
      upgrades.set(socket, (secure) => {
        const encrypted = secure();
        watchWire(encrypted, unseen);
        return encrypted;
      });
    });
    return socket;
  };
  suppliers.add(given.socket);
}
