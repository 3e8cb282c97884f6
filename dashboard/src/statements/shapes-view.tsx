import type { ShapeQuery, ShapeSummary } from '../../../src/findings/source.js';
import { useData } from '../data/use-data.js';
import { bytes, count, duration } from '../format.js';
import { ActivityChart } from '../parts/activity-chart.js';
import { Blank, Heading, Pending } from '../parts/layout.js';
import { Pager, pageOf, Search } from '../parts/paging.js';
import { type Route, setParams } from '../route.js';
import { StatementRow } from './statement-row.js';

const COLUMNS: readonly { key: ShapeQuery['sort']; label: string; format(value: number): string }[] = [
  { key: 'calls', label: 'Calls', format: count },
  { key: 'totalMs', label: 'Total', format: duration },
  { key: 'p50Ms', label: 'p50', format: duration },
  { key: 'p95Ms', label: 'p95', format: duration },
  { key: 'rows', label: 'Rows', format: count },
  { key: 'errors', label: 'Errors', format: count },
];

function ShapeRow({ shape }: { readonly shape: ShapeSummary }) {
  const tone = (key: ShapeQuery['sort']) => (shape[key] === 0 ? 'muted' : key === 'errors' ? 'failure' : '');
  return (
    <StatementRow sql={shape.sql} facts={`Shape ${shape.id} · ${bytes(shape.bytes)} in all`} span={COLUMNS.length + 1}>
      {(statement) => (
        <>
          <td>{statement}</td>
          {COLUMNS.map(({ key, format }) => (
            <td class={`number ${tone(key)}`}>{format(shape[key])}</td>
          ))}
        </>
      )}
    </StatementRow>
  );
}

export function ShapesView({ route }: { readonly route: Route }) {
  const sort = COLUMNS.find(({ key }) => key === route.params.get('sort'))?.key ?? 'totalMs';
  const query = { ...pageOf(route), sort, search: route.params.get('search') ?? undefined };
  const loaded = useData((backend) => backend.shapes(query), JSON.stringify(query));
  const shapes = loaded.data?.items;
  return (
    <>
      <header class="view-head">
        <Heading title="Shapes" />
        <div class="controls">
          <Search route={route} label="Search SQL" />
        </div>
      </header>
      <ActivityChart />
      {!shapes && <Pending loaded={loaded} />}
      {shapes?.length === 0 && <Blank title={query.search ? 'No shape matches' : 'No statements'} />}
      {shapes?.[0] && (
        <table class="card shapes">
          <thead>
            <tr>
              <th>Statement</th>
              {COLUMNS.map(({ key, label }) => (
                <th class={`number ${key}`} aria-sort={key === sort ? 'descending' : undefined}>
                  <button type="button" onClick={() => setParams({ sort: key })}>
                    {label}
                  </button>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {shapes.map((shape) => (
              <ShapeRow key={shape.id} shape={shape} />
            ))}
          </tbody>
        </table>
      )}
      {loaded.data && <Pager route={route} total={loaded.data.total} />}
    </>
  );
}
