import type { Socket } from 'node:net';
import pg from 'pg';
import { clientOn } from '../catalog/read-snapshot.js';
import { type ReadOnlySession, Refusal, rowsIn, type TextRow } from '../cures/proof/session.js';
import type { Caller } from '../executions/execution.js';
import { dialUpstream, fallbackOf } from '../proxy/dial.js';
import type { OwnLogin } from './logins.js';

/** For all that one request runs, the login included. */
const TIME_LIMIT_MS = 10_000;
const LOCK_WAIT_MS = 1_000;
const REFUSED_BY_HBA = '28000';

const AS_TEXT = { getTypeParser: () => (text: string) => text };
const TOO_SLOW = `It was stopped at the time limit of ${TIME_LIMIT_MS / 1000} seconds.`;
const GONE = 'is not there now: it was dropped or rolled back, or it is temporary.';

/** Postgres's own words may quote a value, so only its code is passed on. */
const FAILURES: Readonly<Record<string, string>> = {
  '57014': TOO_SLOW,
  '55P03': 'Another session holds a lock on one of its tables.',
  '25006': 'This statement writes, and pgsleuth never runs a write.',
  '3D000': `Its database ${GONE}`,
  '42P01': `One of its tables ${GONE}`,
  '42703': `One of its columns ${GONE}`,
  '42501': "pgsleuth's own login may not read what it reads. Grant it SELECT, or give --upstream the app's user.",
  '42P18': 'Postgres cannot tell the type of one of its values without the app.',
  '42883': 'Postgres finds no function or operator for one of its values, whose type only the app knows.',
  '28P01': "Postgres refused pgsleuth's own login. Put a valid user and password in the upstream URL.",
  '28000': "Postgres refused pgsleuth's own login. Put a user in the upstream URL that pg_hba.conf lets in.",
};

function refusalOf(error: unknown): unknown {
  const { code } = error as NodeJS.ErrnoException;
  if (error instanceof pg.DatabaseError)
    return new Refusal(FAILURES[code ?? ''] ?? `Postgres refused it, with SQLSTATE ${code}.`);
  if (error instanceof Refusal || error instanceof TypeError) return error;
  return new Refusal(FAILURES[code ?? ''] ?? `The connection to Postgres failed${code ? ` (${code})` : ''}.`);
}

async function connect(login: OwnLogin, database: string, sockets: Socket[]): Promise<pg.Client> {
  const socket = (await dialUpstream(login)).on('error', () => {});
  sockets.push(socket);
  const fallback = fallbackOf(login, socket);
  try {
    const client = clientOn(socket, { user: login.user, password: login.password, database });
    await client.connect();
    return client;
  } catch (error) {
    if (!fallback || (error as NodeJS.ErrnoException).code !== REFUSED_BY_HBA) throw error;
    return connect({ ...fallback, user: login.user }, database, sockets);
  }
}

async function connectAny(
  [login, ...others]: readonly OwnLogin[],
  database: string,
  sockets: Socket[],
): Promise<pg.Client> {
  if (!login) throw new Refusal('pgsleuth has no login of its own. Give --upstream a URL with a user and password.');
  return connect(login, database, sockets).catch((error) => {
    if (others.length === 0) throw error;
    return connectAny(others, database, sockets);
  });
}

const sessionOn = (client: pg.Client): ReadOnlySession => ({
  each: ({ text, values }, onRow) =>
    new Promise((resolve, reject) => {
      // The extended protocol takes one statement, whatever the text holds.
      const config = { text, values: [...values], rowMode: 'array', types: AS_TEXT, queryMode: 'extended' };
      const query = new pg.Query<TextRow[]>(config as pg.QueryConfig);
      let names: string[] | undefined;
      query.on('row', (row: unknown, result) => {
        names ??= result?.fields.map(({ name }) => name) ?? [];
        onRow(row as TextRow, names);
      });
      query.on('end', () => resolve()).on('error', reject);
      client.query(query);
    }),
});

/** Does `work` on a connection of its own, in a read-only transaction that is never committed. Fails with a Refusal. */
export async function readOnly<Result>(
  logins: readonly OwnLogin[],
  { database, searchPath }: Caller,
  work: (session: ReadOnlySession) => Promise<Result>,
): Promise<Result> {
  const sockets: Socket[] = [];
  const deadline = Date.now() + TIME_LIMIT_MS;
  async function run(): Promise<Result> {
    const client = await connectAny(logins, database, sockets);
    try {
      if (Date.now() > deadline) throw new Refusal(TOO_SLOW);
      // A value that came in binary is kept in UTC.
      await client.query(`BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL statement_timeout = ${TIME_LIMIT_MS};
        SET LOCAL lock_timeout = ${LOCK_WAIT_MS}; SET LOCAL standard_conforming_strings = on; SET LOCAL TimeZone = 'UTC'`);
      const session = sessionOn(client);
      if (searchPath !== undefined)
        await rowsIn(session, "SELECT pg_catalog.set_config('search_path', $1, true)", searchPath);
      return await work(session);
    } finally {
      await client.query('ROLLBACK').catch(() => {});
      await client.end().catch(() => {});
    }
  }
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<never>((_, reject) => {
    timer = setTimeout(reject, TIME_LIMIT_MS, new Refusal(TOO_SLOW));
  });
  try {
    return await Promise.race([run(), timeout]);
  } catch (error) {
    throw refusalOf(error);
  } finally {
    clearTimeout(timer);
    for (const socket of sockets) socket.destroy();
  }
}
