import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import pg from 'pg';
import { SNAPSHOT_SQL, toSnapshot } from './snapshot-query.js';
import type { Snapshot } from './table.js';

export interface Login {
  readonly user: string;
  readonly password?: string;
  readonly database: string;
}

/** Below the five seconds that DROP DATABASE and CREATE DATABASE ... TEMPLATE wait for other sessions to leave. */
const TIMEOUT_MS = 3000;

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

/** A client for a socket that is open already. */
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
  // The same errors reject the calls that are made on it.
  client.on('error', () => {});
  return client;
}

async function query(socket: Socket, login: Login): Promise<Snapshot> {
  const client = clientOn(socket, login);
  await client.connect();
  const results = [await client.query<{ catalog: string }>(SNAPSHOT_SQL)].flat();
  client.end().catch(() => {});
  return toSnapshot(JSON.parse(results.at(-1)?.rows[0]?.catalog ?? ''));
}

const LOAD = 'Check the load on the server, and that nothing locks its system catalogs.';
const REMEDIES: Readonly<Record<string, string>> = {
  '28P01': 'Put a valid user and password in the upstream URL.',
  '28000': 'Put a user in the upstream URL that exists and that pg_hba.conf lets in.',
  '3D000': 'If a test runner has dropped it, nothing is wrong; else check its name.',
  '42501': 'Grant the user of the upstream URL CONNECT on the database and SELECT on pg_catalog.',
  '53300': 'Leave one connection free for pgsleuth.',
  '55P03': LOAD,
  '57014': LOAD,
};

function explain(error: unknown, login: Login): Error {
  const { message, code } = error instanceof Error ? (error as NodeJS.ErrnoException) : { message: '', code: '' };
  // PgBouncer gives every refusal one SQLSTATE.
  const refused = code === '08P01' && message.includes('authentication failed');
  const remedy = REMEDIES[refused ? '28P01' : (code ?? '')] ?? 'Check the upstream URL, and that Postgres is up.';
  // Postgres's own messages never hold the password, and masking one that is also the user's name would give it away.
  const masked = login.password && !(error instanceof pg.DatabaseError) && code !== '28P01';
  const cause = (masked ? message.replaceAll(login.password, '***') : message) || code || 'the connection failed';
  const text = `Cannot read the catalog of database "${login.database}": ${cause.replace(/\.$/, '')}. ${remedy}`;
  return Object.assign(new Error(text.replace(/[\s\p{Cc}]+/gu, ' ')), { code });
}

/**
 * Reads one database's keys on a connection that lasts for one query. `connect` gives a socket that is ready for a
 * StartupMessage. A failure's message names cause and remedy on one line, and its `code` is the SQLSTATE, if any.
 */
export async function readSnapshot(connect: () => Promise<Socket>, login: Login): Promise<Snapshot> {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<never>((_, reject) => {
    const error = Object.assign(new Error(`no answer within ${TIMEOUT_MS / 1000} s`), { code: '57014' });
    timer = setTimeout(reject, TIMEOUT_MS, error);
  });
  const connecting = (async () => (await connect()).on('error', () => {}))();
  try {
    if (!login.user) throw Object.assign(new Error('no user is given'), { code: '28P01' });
    return await Promise.race([query(await Promise.race([connecting, timeout]), login), timeout]);
  } catch (error) {
    throw explain(error, login);
  } finally {
    clearTimeout(timer);
    // Also a socket that arrives after the time is up.
    connecting.then(
      (socket) => socket.destroy(),
      () => {},
    );
  }
}
