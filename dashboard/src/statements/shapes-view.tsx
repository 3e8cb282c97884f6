import { placesOf } from '../../../src/places/place.js';
import type { Report } from '../../../src/report/report.js';
import type { ShapeQuery, ShapeSummary } from '../../../src/views/views.js';
import { useData } from '../data/use-data.js';
import { PlaceLinks } from '../findings/place-links.js';
import { bytes, count, duration } from '../format.js';
import { ActivityChart } from '../parts/activity-chart.js';
import { Blank, Heading, Pending } from '../parts/layout.js';
import { LogLink } from '../parts/links.js';
import { Explain } from '../parts/on-demand.js';
import { Pager, pageOf, Search } from '../parts/paging.js';
import { cellClass, type SortColumn, SortHead, sortOf } from '../parts/sortable.js';
import { paramsOf, type Route } from '../route.js';
import { StatementRow } from './statement-row.js';

const COLUMNS: readonly (SortColumn<ShapeQuery['sort']> & { format(value: number): string })[] = [
  { key: 'calls', label: 'Calls', format: count },
  { key: 'totalMs', label: 'Total', format: duration },
  { key: 'p50Ms', label: 'p50', optional: true, format: duration },
  { key: 'p95Ms', label: 'p95', format: duration },
  { key: 'rows', label: 'Rows', format: count },
  { key: 'errors', label: 'Errors', format: count },
];

function ShapeRow({ shape, report, route }: { shape: ShapeSummary; report: Report; route: Route }) {
  const { id, sql } = shape;
  const tone = (key: ShapeQuery['sort']) => (shape[key] === 0 ? 'muted' : key === 'errors' ? 'failure' : '');
  const places = placesOf(report.findings).filter(({ evidence }) =>
    evidence.chain.some(({ shapeId }) => shapeId === id),
  );
  const wasteful = places.filter(({ evidence }) => evidence.chain.at(-1)?.shapeId === id);
  const more = (
    <>
      <p class="links">
        <LogLink only={{ search: id }} />
      </p>
      <PlaceLinks
        places={places}
        aside={(it) => (wasteful.some((own) => own === it) ? 'wasteful here' : 'parent here')}
      />
      <Explain of="shapes" id={id} />
    </>
  );
  return (
    <StatementRow
      id={id}
      route={route}
      sql={sql}
      facts={`Id ${id} · ${bytes(shape.bytes)} in all`}
      span={COLUMNS.length + 1}
      more={more}
    >
      {(statement) => (
        <>
          <td class={wasteful[0] ? 'lead in-finding' : 'lead'} title={wasteful[0] && 'Part of a finding'}>
            {statement}
          </td>
          {COLUMNS.map((column) => (
            <td class={`${cellClass(column)} ${tone(column.key)}`}>{column.format(shape[column.key])}</td>
          ))}
        </>
      )}
    </StatementRow>
  );
}

export function ShapesView({ route, report }: { readonly route: Route; readonly report: Report }) {
  const sort = sortOf(route, COLUMNS) ?? 'totalMs';
  const query = { ...pageOf(route), sort, ...paramsOf(route, 'search') };
  const loaded = useData((backend) => backend.shapes(query), JSON.stringify(query));
  const shapes = loaded.data?.items;
  return (
    <>
      <header class="view-head">
        <div>
          <Heading title="Statements" />
          <p class="muted">Those that differ only in their values count as one.</p>
        </div>
        <div class="controls">
          <Search route={route} label="Search SQL" />
        </div>
      </header>
      <ActivityChart />
      {!shapes && <Pending loaded={loaded} />}
      {shapes?.length === 0 && <Blank title={query.search ? 'No statement matches' : 'No statements'} />}
      {shapes?.[0] && (
        <table class="card shapes stacked">
          <thead>
            <tr>
              <th class="lead">Statement</th>
              {COLUMNS.map((column) => (
                <SortHead column={column} sort={sort} />
              ))}
            </tr>
          </thead>
          <tbody>
            {shapes.map((shape) => (
              <ShapeRow key={shape.id} shape={shape} report={report} route={route} />
            ))}
          </tbody>
        </table>
      )}
      {loaded.data && <Pager route={route} total={loaded.data.total} />}
    </>
  );
}
