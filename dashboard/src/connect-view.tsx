import type { Connection } from '../../src/server/api-types.js';
import { Heading } from './parts/layout.js';
import { Snippet } from './parts/snippet.js';

const WILDCARDS = ['0.0.0.0', '::'];

export function ConnectView({ connection, waiting }: { readonly connection: Connection; readonly waiting: boolean }) {
  const { port, user, database } = connection;
  // A proxy that listens on every address is reached by the name that reached this page.
  const host = WILDCARDS.includes(connection.host) ? location.hostname.replace(/[[\]]/g, '') : connection.host;
  const address = `${host.includes(':') ? `[${host}]` : host}:${port}/${encodeURIComponent(database ?? 'DATABASE')}`;
  const strings = [
    ['URL', `postgres://${encodeURIComponent(user ?? 'USER')}@${address}`],
    ['JDBC', `jdbc:postgresql://${address}`],
    ['Environment', `PGHOST=${host} PGPORT=${port}`],
  ] as const;
  return (
    <div class="connect">
      <Heading title="Point your app at pgsleuth" />
      <p class="lede">
        Use one of these in place of your database’s address, and keep your app’s own user and password. Then click
        through the app: what each click costs shows up here.
      </p>
      {strings.map(([title, code]) => (
        <Snippet title={title} code={code}>
          <pre class="sql">{code}</pre>
        </Snippet>
      ))}
      {waiting && <p class="waiting">Waiting for the first statement</p>}
    </div>
  );
}
