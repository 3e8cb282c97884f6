import type { UnitSummary } from '../../../src/findings/source.js';
import { useData } from '../data/use-data.js';
import { count, duration, plural, timeOfDay } from '../format.js';
import { Blank, Heading, Pending } from '../parts/layout.js';
import { Pager, pageOf } from '../parts/paging.js';
import { RuleTag } from '../parts/rule-tag.js';
import { href, type Route } from '../route.js';

function UnitRow({ unit, most }: { readonly unit: UnitSummary; readonly most: number }) {
  // One tag for each rule. The unit's own page lists every finding.
  const findings = unit.findings.filter(({ rule }, at, all) => all.findIndex((other) => other.rule === rule) === at);
  const more = unit.findings.length - findings.length;
  return (
    <tr>
      <td class="muted">{timeOfDay(unit.start)}</td>
      <td>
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
      <td class="number">
        {count(unit.statements)}
        <span class="meter" style={{ '--share': unit.statements / most }} />
      </td>
      <td class="number optional">{count(unit.rows)}</td>
      <td class="number">{duration(unit.durationMs)}</td>
    </tr>
  );
}

export function UnitsView({ route }: { readonly route: Route }) {
  const query = pageOf(route);
  const loaded = useData((backend) => backend.units(query), `${query.offset}`);
  const units = loaded.data?.items;
  const most = Math.max(1, ...(units ?? []).map(({ statements }) => statements));
  return (
    <>
      <header class="view-head">
        <Heading title="Units of work" />
        <p class="muted">Requests, tests and bursts of activity, newest first</p>
      </header>
      {!units && <Pending loaded={loaded} />}
      {units?.length === 0 && <Blank title="No units of work">Each click in your app makes one.</Blank>}
      {units?.[0] && (
        <table class="card">
          <thead>
            <tr>
              <th class="time">Started</th>
              <th>Unit</th>
              <th class="number wide">Statements</th>
              <th class="number optional">Rows</th>
              <th class="number">Duration</th>
            </tr>
          </thead>
          <tbody>
            {units.map((unit) => (
              <UnitRow key={unit.id} unit={unit} most={most} />
            ))}
          </tbody>
        </table>
      )}
      {loaded.data && <Pager route={route} total={loaded.data.total} />}
    </>
  );
}
