import { lineOf } from '../../../src/places/labels.js';
import type { Report } from '../../../src/report/report.js';
import type { LogEntry } from '../../../src/views/views.js';
import { useData } from '../data/use-data.js';
import { bytes, count, duration, timeOfDay } from '../format.js';
import { Blank, Heading, Pending } from '../parts/layout.js';
import { LinkTo } from '../parts/links.js';
import { Narrowed } from '../parts/narrowed.js';
import { Explain } from '../parts/on-demand.js';
import { Pager, pageOf, Search } from '../parts/paging.js';
import { untilOf, usePause } from '../parts/pause.js';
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

function Leads({ entry }: { readonly entry: LogEntry }) {
  const { id, findingId, placeId, unitId, route, test, testFile, shapeId, sequence } = entry;
  return (
    <>
      {entry.sentInPart && (
        <p class="note">Some of its values were too long to keep, so it does not run as it stands.</p>
      )}
      <p class="links">
        {findingId && <a href={href('findings', placeId ?? findingId)}>Its finding</a>}
        <LinkTo view="units" id={unitId} params={{ statement: sequence }}>
          Its request
        </LinkTo>
        <LinkTo view="shapes" id={shapeId}>
          Totals for this statement
        </LinkTo>
        <LinkTo view="routes" id={route} isName>
          {route}
        </LinkTo>
        <LinkTo view="tests" id={test} params={{ file: testFile }} isName>
          {test}
        </LinkTo>
      </p>
      <Explain of="log" id={id} />
    </>
  );
}

function LogRow({ entry, route, onOpen }: { entry: LogEntry; route: Route; onOpen: () => void }) {
  const { error } = entry;
  return (
    <StatementRow
      id={entry.id}
      route={route}
      sql={entry.sent ?? entry.sql}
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
  const query = { ...pageOf(route), ...paramsOf(route, 'search', 'unit', 'finding'), until: untilOf(route) };
  const loaded = useData((backend) => backend.log(query), JSON.stringify(query), query.until !== undefined);
  const { pause, held, button, hint } = usePause(route, loaded.data);
  const entries = loaded.data?.items;
  return (
    <>
      <header class="view-head">
        <Heading title="Query log" />
        <div class="controls">
          <Search route={route} label="Search SQL, values, routes, errors" />
          {button}
        </div>
      </header>
      <Narrowed route={route} report={report} />
      {!entries && <Pending loaded={loaded} />}
      {entries?.length === 0 && (
        <Blank title={query.search || query.unit || query.finding ? 'No recent statement matches' : 'No statements'}>
          {hint}
        </Blank>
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
              <LogRow key={entry.id} entry={entry} route={route} onOpen={pause} />
            ))}
          </tbody>
        </table>
      )}
      {loaded.data && <Pager route={held} total={loaded.data.total} />}
    </>
  );
}
