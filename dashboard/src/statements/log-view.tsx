import { useState } from 'preact/hooks';
import { lineOf } from '../../../src/places/labels.js';
import type { Report } from '../../../src/report/report.js';
import type { LogEntry } from '../../../src/views/views.js';
import { useBackend, useData } from '../data/use-data.js';
import { bytes, count, duration, timeOfDay } from '../format.js';
import { Blank, Heading, Pending } from '../parts/layout.js';
import { Narrowed } from '../parts/narrowed.js';
import { Explain } from '../parts/on-demand.js';
import { Pager, pageOf, Search } from '../parts/paging.js';
import { href, paramsOf, type Route } from '../route.js';
import { StatementRow } from './statement-row.js';

function facts({ database, connection, transaction, trace, source, bytes: size }: LogEntry): string {
  return [
    database,
    `connection ${connection}`,
    transaction ? `transaction ${transaction}` : 'no transaction',
    bytes(size),
    trace && `trace ${trace}`,
    source && lineOf(source),
  ]
    .filter(Boolean)
    .join(' · ');
}

function Leads({ entry: { findingId, unitId, route, test, shapeId, sequence } }: { readonly entry: LogEntry }) {
  return (
    <>
      <p class="links">
        {findingId && <a href={href('findings', findingId)}>Its finding</a>}
        {unitId && <a href={href('units', unitId, { finding: findingId })}>Its request</a>}
        <a href={href('shapes', undefined, { search: shapeId })}>Totals for this statement</a>
        {route && <a href={href('routes', route)}>{route}</a>}
        {test && <a href={href('tests', test)}>{test}</a>}
      </p>
      <Explain of="log" id={`${sequence}`} />
    </>
  );
}

function LogRow({ entry, onOpen }: { readonly entry: LogEntry; readonly onOpen: () => void }) {
  const { error } = entry;
  return (
    <StatementRow
      sql={entry.sql}
      values={entry.values}
      facts={facts(entry)}
      span={4}
      more={<Leads entry={entry} />}
      onOpen={onOpen}
    >
      {(statement) => (
        <>
          <td class="muted">{timeOfDay(entry.time)}</td>
          <td class={entry.findingId ? 'lead in-finding' : 'lead'} title={entry.findingId && 'Part of a finding'}>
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

export function LogView({ route, report }: { readonly route: Route; readonly report: Report }) {
  const { live } = useBackend();
  const [paused, setPaused] = useState(false);
  const query = { ...pageOf(route), ...paramsOf(route, 'search', 'unit', 'finding') };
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
      <Narrowed route={route} report={report} />
      {!entries && <Pending loaded={loaded} />}
      {entries?.length === 0 && (
        <Blank title={query.search || query.unit || query.finding ? 'No recent statement matches' : 'No statements'} />
      )}
      {entries?.[0] && (
        <table class="card stacked">
          <thead>
            <tr>
              <th class="time">Time</th>
              <th class="lead">Statement</th>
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
