import type { Report } from '../../../src/report/report.js';
import { narrows } from '../../../src/views/queries.js';
import type { UnitQuery, UnitSummary } from '../../../src/views/views.js';
import { useData } from '../data/use-data.js';
import { count, duration, plural, timeOfDay } from '../format.js';
import { Blank, Heading, Pending } from '../parts/layout.js';
import { Narrowed } from '../parts/narrowed.js';
import { Pager, pageOf, Search } from '../parts/paging.js';
import { RuleTag } from '../parts/rule-tag.js';
import { cellClass, type SortColumn, SortHead, sortOf } from '../parts/sortable.js';
import { href, paramsOf, type Route } from '../route.js';

const COLUMNS: readonly SortColumn<NonNullable<UnitQuery['sort']>>[] = [
  { key: 'start', label: 'Started' },
  { key: 'statements', label: 'Statements' },
  { key: 'rows', label: 'Rows', optional: true },
  { key: 'durationMs', label: 'Duration' },
];

function UnitRow({ unit, most }: { readonly unit: UnitSummary; readonly most: number }) {
  // One tag for each rule. The unit's own page lists every finding.
  const findings = unit.findings.filter(({ rule }, at, all) => all.findIndex((other) => other.rule === rule) === at);
  const more = unit.findings.length - findings.length;
  return (
    <tr>
      <td class="lead">
        <div class="tags">
          <a class="unit-label clip" href={href('units', unit.id)}>
            {unit.label || 'Unnamed'}
          </a>
          {findings.map((finding) => (
            <RuleTag finding={finding} href={href('findings', finding.id)} />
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

/** With `sort`, its headings change the order. */
export function UnitTable({ units, sort }: { readonly units: readonly UnitSummary[]; readonly sort?: string }) {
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
          <UnitRow key={unit.id} unit={unit} most={most} />
        ))}
      </tbody>
    </table>
  );
}

export function UnitsView({ route, report }: { readonly route: Route; readonly report: Report }) {
  const sort = sortOf(route, COLUMNS) ?? 'start';
  const query = { ...pageOf(route), ...paramsOf(route, 'search', 'route', 'test', 'finding'), sort };
  const loaded = useData((backend) => backend.units(query), JSON.stringify(query));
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
        </div>
      </header>
      <Narrowed route={route} report={report} />
      {!units && <Pending loaded={loaded} />}
      {units?.length === 0 &&
        (narrows(query) ? (
          <Blank title="No recent request matches" />
        ) : (
          <Blank title="No requests">Each click in your app makes one.</Blank>
        ))}
      {units?.[0] && <UnitTable units={units} sort={sort} />}
      {loaded.data && <Pager route={route} total={loaded.data.total} />}
    </>
  );
}
