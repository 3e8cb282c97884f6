import type { Report } from '../../src/report/report.js';
import type { Connection, Info } from '../../src/server/api-types.js';
import { plural } from './format.js';
import { Heading, Section } from './parts/layout.js';
import { Snippet } from './parts/snippet.js';

const WILDCARDS = ['0.0.0.0', '::'];

function ConnectionStrings({ connection }: { readonly connection: Connection }) {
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
    <>
      {strings.map(([title, code]) => (
        <Snippet title={title} code={code}>
          <pre class="sql">{code}</pre>
        </Snippet>
      ))}
    </>
  );
}

function Databases({ report: { databases, coverage } }: { readonly report: Report }) {
  const { hooked, unhooked } = coverage;
  if (databases.length === 0) return null;
  return (
    <Section title="Databases in use">
      <ul class="card list facts">
        {databases.map(({ server, database, statements }) => (
          <li>
            <strong>{database}</strong>
            <span class="muted">{server && `on ${server}`}</span>
            <span class="aside">{plural(statements, 'statement')}</span>
          </li>
        ))}
      </ul>
      <p class="note">
        {hooked > 0 && `A hook named the line and the request of ${plural(hooked, 'statement')} on your tables. `}
        {unhooked > 0 && `${plural(unhooked, 'statement')} on your tables came with no hook, and so with no line.`}
      </p>
    </Section>
  );
}

/** How the app reaches pgsleuth, or how to make it. */
export function ConnectView({
  info: { command, connection },
  report,
}: {
  readonly info: Info;
  readonly report: Report;
}) {
  return (
    <div class="connect">
      <Heading title={command ? 'How your app is connected' : 'Point your app at pgsleuth'} />
      <p class="lede">
        {command ? (
          <>
            pgsleuth started <code>{command}</code>, and leads its connections to Postgres through the proxy. The app
            keeps its own settings.
          </>
        ) : (
          'Use one of these in place of your database’s address, and keep your app’s own user and password.'
        )}{' '}
        Click through the app, and what each click costs shows up under Findings.
      </p>
      {!command && connection && <ConnectionStrings connection={connection} />}
      {report.totals.statements === 0 && <p class="waiting">Waiting for the first statement</p>}
      <Databases report={report} />
      {command && (
        <Section title="To connect another program">
          {connection ? (
            <ConnectionStrings connection={connection} />
          ) : (
            <p>
              Start pgsleuth with <code>--upstream postgres://USER:PASSWORD@HOST:5432/DATABASE</code>, and this page
              gives an address that any program can use. Do the same if your app’s statements do not show up.
            </p>
          )}
        </Section>
      )}
    </div>
  );
}
