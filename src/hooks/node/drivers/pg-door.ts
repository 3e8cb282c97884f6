// Leads a node-postgres client through the door. Its own settings stay as the app gave them.
import type { EventEmitter } from 'node:events';
import type { Socket } from 'node:net';
import { type DoorSettings, leadThrough, net, tlsSettings } from '../door.js';
import { hide } from '../intercept.js';

interface PgConnection extends EventEmitter {
  stream: Socket;
  ssl: unknown;
  _connecting?: boolean;
  _ending?: boolean;
  connect(port: number | string, host?: string): void;
}

export interface PgClient extends EventEmitter {
  readonly connection: PgConnection;
  readonly connectionParameters: { password?: unknown };
  readonly host: string;
  readonly port: number;
  readonly user?: string;
  readonly database?: string;
  password?: unknown;
  ssl: unknown;
  readonly _connecting?: boolean;
  readonly _activeQuery?: object | null;
  readonly activeQuery?: object | null;
}

async function settingsOf(client: PgClient): Promise<DoorSettings> {
  if (typeof client.password === 'function') {
    // As pg does, so that the function is called once.
    const password: unknown = await client.password(client.connectionParameters);
    if (typeof password === 'string') client.password = client.connectionParameters.password = password;
  }
  const { host, port, user, database, password, ssl } = client;
  return {
    host,
    port: String(port),
    user,
    dbname: database,
    password: typeof password === 'string' ? password : undefined,
    ...tlsSettings(ssl, host),
  };
}

/** Has pg start on a socket that is connected already, and without TLS. */
function adopt(client: PgClient, socket: Socket, connect: () => void): void {
  const { connection, ssl } = client;
  const unused = connection.stream;
  const connectionSsl = connection.ssl;
  if (unused.listeners('connect').includes(unused.unref)) socket.unref();
  unused.destroy();
  hide(socket, 'connect', () => socket);
  connection.stream = socket;
  client.ssl = connection.ssl = false;
  connect();
  socket.emit('connect');
  client.ssl = ssl;
  connection.ssl = connectionSsl;
}

export function leadClient(client: PgClient, turnedBack: (why: string) => void): void {
  const { connection } = client;
  hide(connection, 'connect', (port: number | string, host?: string) => {
    Reflect.deleteProperty(connection, 'connect');
    const connect = (): void => connection.connect(port, host);
    const { stream } = connection;
    const plain = Object.getPrototypeOf(stream) === net().Socket.prototype && !Object.hasOwn(stream, 'connect');
    if (!plain || !stream.pending || stream.connecting || !(client.port > 0 && client.port < 65_536)) {
      turnedBack('the app gives pg a stream of its own');
      return connect();
    }

    // Meanwhile a timeout or `end()` must find a connection that is under way.
    const failed = (error: Error): boolean => connection.emit('error', error);
    const closed = (): boolean => connection.emit('end');
    stream.on('error', failed).on('close', closed);
    Object.assign(stream, { connecting: true });
    connection._connecting = true;

    const usePassword = (password: string): void => {
      client.password ||= password;
    };
    void leadThrough(() => settingsOf(client), usePassword).then((led) => {
      // An app that has called `end()` meanwhile wants no connection. The stream's `close` tells pg that it has ended.
      if (connection._ending) stream.destroy();
      if (typeof led === 'string') turnedBack(led);
      else if (stream.destroyed) led.destroy();
      if (stream.destroyed) return;
      stream.off('error', failed).off('close', closed);
      try {
        if (typeof led === 'string') connect();
        else adopt(client, led, connect);
      } catch (error) {
        connection.emit('error', error);
      }
    });
  });
}
