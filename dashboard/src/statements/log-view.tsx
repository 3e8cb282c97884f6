import { useState } from 'preact/hooks';
import type { LogEntry } from '../../../src/findings/source.js';
import { useBackend, useData } from '../data/use-data.js';
import { bytes, count, duration, sourceLine, timeOfDay } from '../format.js';
import { Blank, Heading, Pending } from '../parts/layout.js';
import { Pager, pageOf, Search } from '../parts/paging.js';
import type { Route } from '../route.js';
import { StatementRow } from './statement-row.js';

function facts({ database, connection, transaction, route, trace, source, bytes: size }: LogEntry): string {
  return [
    database,
    `connection ${connection}`,
    transaction ? `transaction ${transaction}` : 'no transaction',
    bytes(size),
    route,
    trace && `trace ${trace}`,
    source && sourceLine(source),
  ]
    .filter(Boolean)
    .join(' · ');
}

function LogRow({ entry, onOpen }: { readonly entry: LogEntry; readonly onOpen: () => void }) {
  const { error } = entry;
  return (
    <StatementRow sql={entry.sql} values={entry.values} facts={facts(entry)} span={4} onOpen={onOpen}>
      {(statement) => (
        <>
          <td class="muted">{timeOfDay(entry.time)}</td>
          <td>
            {statement}
            {error && <p class="failure">{`${error.code} ${error.message}`}</p>}
          </td>
          <td class="number">{count(entry.rows)}</td>
          <td class="number">{duration(entry.durationMs)}</td>
        </>
      )}
    </StatementRow>
  );
}

export function LogView({ route }: { readonly route: Route }) {
  const { live } = useBackend();
  const [paused, setPaused] = useState(false);
  const query = { ...pageOf(route), search: route.params.get('search') ?? undefined };
  // Later pages hold still: new statements would only push their rows along.
  const later = query.offset > 0;
  const loaded = useData((backend) => backend.log(query), JSON.stringify(query), paused || later);
  const entries = loaded.data?.items;
  return (
    <>
      <header class="view-head">
        <Heading title="Query log" />
        <div class="controls">
          <Search route={route} label="Search SQL, values, routes, errors" />
          {live && !later && (
            <button type="button" class={paused ? 'pause chosen' : 'pause'} onClick={() => setPaused(!paused)}>
              {paused ? 'Resume' : 'Pause'}
            </button>
          )}
        </div>
      </header>
      {!entries && <Pending loaded={loaded} />}
      {entries?.length === 0 && <Blank title={query.search ? 'No recent statement matches' : 'No statements'} />}
      {entries?.[0] && (
        <table class="card">
          <thead>
            <tr>
              <th class="time">Time</th>
              <th>Statement</th>
              <th class="number slim">Rows</th>
              <th class="number">Duration</th>
            </tr>
          </thead>
          <tbody>
            {entries.map((entry) => (
              <LogRow key={entry.sequence} entry={entry} onOpen={() => setPaused(true)} />
            ))}
          </tbody>
        </table>
      )}
      {loaded.data && <Pager route={route} total={loaded.data.total} />}
    </>
  );
}
