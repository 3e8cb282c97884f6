import type { Report } from '../../../src/report/report.js';
import { narrows } from '../../../src/views/queries.js';
import type { UnitQuery, UnitSummary } from '../../../src/views/views.js';
import { useData } from '../data/use-data.js';
import { count, duration, plural, timeOfDay } from '../format.js';
import { Blank, Heading, Pending } from '../parts/layout.js';
import { LinkTo } from '../parts/links.js';
import { Narrowed } from '../parts/narrowed.js';
import { Pager, pageOf, Search } from '../parts/paging.js';
import { untilOf, usePause } from '../parts/pause.js';
import { RuleTag } from '../parts/rule-tag.js';
import { cellClass, type SortColumn, SortHead, sortOf } from '../parts/sortable.js';
import { paramsOf, type Route } from '../route.js';

const COLUMNS: readonly SortColumn<NonNullable<UnitQuery['sort']>>[] = [
  { key: 'start', label: 'Started' },
  { key: 'statements', label: 'Statements' },
  { key: 'rows', label: 'Rows', optional: true },
  { key: 'durationMs', label: 'Duration' },
];

function UnitRow({ unit, most, onLeave }: { unit: UnitSummary; most: number; onLeave?: () => void }) {
  // One tag for each rule. The unit's own page lists every finding.
  const findings = unit.findings.filter(({ rule }, at, all) => all.findIndex((other) => other.rule === rule) === at);
  const more = unit.findings.length - findings.length;
  return (
    <tr data-row={unit.id}>
      <td class="lead">
        <div class="tags">
          <LinkTo view="units" id={unit.id} class="unit-label clip" onClick={onLeave} isName>
            {unit.label || 'Unnamed'}
          </LinkTo>
          {findings.map((finding) => (
            <RuleTag finding={finding} />
          ))}
          {more > 0 && <span>+{more}</span>}
          {unit.errors > 0 && <span class="tag error">{plural(unit.errors, 'error')}</span>}
        </div>
      </td>
      <td class="number muted">{timeOfDay(unit.start)}</td>
      <td class="number">
        {count(unit.statements)}
        <span class="meter" style={{ '--share': unit.statements / most }} />
      </td>
      <td class="number optional">{count(unit.rows)}</td>
      <td class="number">{duration(unit.durationMs)}</td>
    </tr>
  );
}

interface TableProps {
  readonly units: readonly UnitSummary[];
  /** With this, its headings change the order. */
  readonly sort?: string;
  /** Called just before a row's link is followed. */
  readonly onLeave?: () => void;
}

export function UnitTable({ units, sort, onLeave }: TableProps) {
  const most = Math.max(1, ...units.map(({ statements }) => statements));
  return (
    <table class="card stacked">
      <thead>
        <tr>
          <th class="lead">Request</th>
          {COLUMNS.map((column) =>
            sort ? <SortHead column={column} sort={sort} /> : <th class={cellClass(column)}>{column.label}</th>,
          )}
        </tr>
      </thead>
      <tbody>
        {units.map((unit) => (
          <UnitRow key={unit.id} unit={unit} most={most} onLeave={onLeave} />
        ))}
      </tbody>
    </table>
  );
}

export function UnitsView({ route, report }: { readonly route: Route; readonly report: Report }) {
  const sort = sortOf(route, COLUMNS) ?? 'start';
  const query = {
    ...pageOf(route),
    ...paramsOf(route, 'search', 'route', 'test', 'file', 'finding'),
    sort,
    until: untilOf(route),
  };
  const loaded = useData((backend) => backend.units(query), JSON.stringify(query), query.until !== undefined);
  const { pause, held, button, hint } = usePause(route, loaded.data);
  const units = loaded.data?.items;
  return (
    <>
      <header class="view-head">
        <div>
          <Heading title="Requests" />
          <p class="muted">The recent units of work: requests, tests, and statements that ran close in time.</p>
        </div>
        <div class="controls">
          <Search route={route} label="Search routes and tests" />
          {button}
        </div>
      </header>
      <Narrowed route={route} report={report} />
      {!units && <Pending loaded={loaded} />}
      {units?.length === 0 &&
        (narrows(query) ? (
          <Blank title="No recent request matches">{hint}</Blank>
        ) : (
          <Blank title="No requests">{hint ?? 'Each click in your app makes one.'}</Blank>
        ))}
      {units?.[0] && <UnitTable units={units} sort={sort} onLeave={pause} />}
      {loaded.data && <Pager route={held} total={loaded.data.total} />}
    </>
  );
}
