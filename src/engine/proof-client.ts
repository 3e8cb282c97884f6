import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import pg from 'pg';
import type { Login } from '../catalog/read-snapshot.js';

/** Lets `pg`, which wants to connect its stream itself, use a socket that is connected already. */
class OpenStream extends Duplex {
  constructor(private readonly socket: Socket) {
    super();
    socket.on('error', (error) => this.destroy(error));
    socket.on('close', () => this.destroy());
  }

  setNoDelay(): void {}

  connect(): void {
    this.socket.on('data', (chunk) => {
      // pg parses inside its listener and throws on what it does not know, such as GSS authentication.
      try {
        this.emit('data', chunk);
      } catch (error) {
        this.destroy(error as Error);
      }
    });
    this.socket.resume();
    process.nextTick(() => this.emit('connect'));
  }

  override _read(): void {}

  override _write(chunk: Buffer, _encoding: BufferEncoding, done: (error?: Error | null) => void): void {
    this.socket.write(chunk, done);
  }
}

export function clientOn(socket: Socket, { user, password, database }: Login): pg.Client {
  const client = new pg.Client({
    user,
    database,
    // As a function, it keeps pg from PGPASSWORD and .pgpass.
    password: () => password || Promise.reject(Object.assign(new Error('a password is required'), { code: '28P01' })),
    ssl: false,
    sslnegotiation: 'postgres',
    client_encoding: 'utf8',
    stream: () => new OpenStream(socket),
  });
  // pg would add PGOPTIONS and PGREPLICATION, which are meant for the app.
  Object.assign(client, { getStartupConf: () => ({ user, database, application_name: 'pgsleuth' }) });
  // The same errors reject the calls below.
  client.on('error', () => {});
  return client;
}
