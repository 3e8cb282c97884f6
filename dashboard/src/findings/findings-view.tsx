import { useState } from 'preact/hooks';
import { groupByEdit } from '../../../src/places/groups.js';
import { type NamedPlace, placesOf } from '../../../src/places/place.js';
import { compareWith } from '../../../src/report/comparison.js';
import type { Report } from '../../../src/report/report.js';
import { useBackend, useData } from '../data/use-data.js';
import { arrows, count, duration, plural, timeOfDay } from '../format.js';
import { ActivityChart } from '../parts/activity-chart.js';
import { Few } from '../parts/few.js';
import { Blank, Figures, Heading, Section } from '../parts/layout.js';
import { Pager, pageOf } from '../parts/paging.js';
import { href, type Route } from '../route.js';
import { BeforeAfter } from './before-after.js';
import { applyFilters, Filters, sortGroups } from './filters.js';
import { GroupList } from './group-list.js';
import { RuleList } from './rule-list.js';
import { VerdictBanner } from './verdict.js';

/** What the last click cost. */
function LatestUnit() {
  const unit = useData((backend) => backend.units({ offset: 0, limit: 1 })).data?.items[0];
  if (!unit) return null;
  const found = unit.findings.length;
  return (
    <a class="latest" href={href('units', unit.id)}>
      <span class="muted">Latest, {timeOfDay(unit.start)}</span>
      <strong class="clip">{unit.label}</strong>
      <span>{`${plural(unit.statements, 'statement')} in ${duration(unit.durationMs)}`}</span>
      <span class={found ? 'waste' : 'good'}>{found ? plural(found, 'finding') : 'no findings'}</span>
    </a>
  );
}

function NoFindings({ report: { totals }, all }: { readonly report: Report; readonly all: number }) {
  if (all > 0) {
    return (
      <Blank title="No finding matches">
        <a href={href('findings')}>Show all {count(all)}</a>
      </Blank>
    );
  }
  if (totals.statements === 0) return <Blank title="No statements have been seen" />;
  return (
    <Blank title="No findings">{`The rules found nothing in the app’s code, in ${plural(totals.statements, 'statement')}.`}</Blank>
  );
}

/** Folded away, and not drawn until it is opened. */
function Apart({ places, where }: { readonly places: readonly NamedPlace[]; readonly where: string }) {
  const [open, setOpen] = useState(false);
  if (places.length === 0) return null;
  const groups = open ? groupByEdit(places) : [];
  return (
    <details class="apart" onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{`${plural(places.length, 'place')} ${where}`}</summary>
      {open && <GroupList groups={groups} most={groups[0]?.saved.timeMs ?? 0} isNew={() => false} />}
    </details>
  );
}

export function FindingsView({ route, report }: { readonly route: Route; readonly report: Report }) {
  const { live, verdict } = useBackend();
  const { totals, before, ignored } = report;
  const failing = new Set(verdict?.failing);
  const counts = ({ id, origin }: NamedPlace) => origin === 'app' || failing.has(id);
  const all = placesOf(report.findings);
  const places = all.filter(counts);
  const matching = applyFilters(all, route);
  const shown = matching.filter(counts);
  const apart = matching.filter((place) => !counts(place));
  const findings = new Set(shown.map(({ findingId }) => findingId)).size;
  const groups = sortGroups(groupByEdit(shown), route, failing);
  const { offset, limit } = pageOf(route);
  const sum = (part: (place: NamedPlace) => number) => places.reduce((total, place) => total + part(place), 0);
  const avoidable = sum(({ cost, sessionLoads = 0 }) => Math.max(0, cost.statements - sessionLoads));
  const most = Math.max(0, ...groups.map(({ saved }) => saved.timeMs));
  const comparison = before && compareWith(before, report);
  const added = new Set(comparison?.added.map(({ id }) => id));
  const tone = places.length > 0 ? 'waste' : undefined;

  return (
    <>
      <VerdictBanner />
      <div class="overview">
        <Figures
          figures={[
            ['Statements', count(totals.statements)],
            ['Avoidable', count(avoidable), tone],
            ['Database time', duration(totals.timeMs)],
            ['Wasted', duration(sum(({ cost }) => cost.timeMs)), tone],
          ]}
        />
        <ActivityChart />
      </div>
      {live && <LatestUnit />}

      <header class="view-head">
        <Heading title="Findings" />
        {shown.length > 0 && (
          <p class="muted">{`${plural(findings, 'finding')}, ${plural(shown.length, 'place')} to fix`}</p>
        )}
      </header>
      {report.findings.length > 0 && <Filters route={route} places={all} />}
      {before && comparison && <BeforeAfter before={before} comparison={comparison} statements={totals.statements} />}
      {groups.length > 0 ? (
        <GroupList groups={groups.slice(offset, offset + limit)} most={most} isNew={({ id }) => added.has(id)} />
      ) : (
        !(before && totals.units === 0) && <NoFindings report={report} all={places.length} />
      )}
      <Pager route={route} total={groups.length} />
      <Apart
        places={apart.filter(({ origin }) => origin !== 'library')}
        where="only in tests’ own code, set-up or migrations"
      />
      <Apart places={apart.filter(({ origin }) => origin === 'library')} where="wholly inside installed packages" />

      {totals.statements > 0 && <RuleList rules={report.rules} />}
      {ignored.length > 0 && (
        <Section title="Ignored">
          <ul class="card list facts">
            <Few items={ignored} most={10}>
              {({ id, title, reason }) => (
                <li key={id}>
                  <a href={href('findings', id)}>{arrows(title)}</a>
                  <span class="muted">{reason}</span>
                </li>
              )}
            </Few>
          </ul>
        </Section>
      )}
    </>
  );
}
