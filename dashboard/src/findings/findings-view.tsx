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
import { href, keepParams, listIn, type Route, toggled } from '../route.js';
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

function NoFindings({ report, all }: { readonly report: Report; readonly all: number }) {
  const { totals, findings, ignored } = report;
  if (all > 0) {
    return (
      <Blank title="No finding matches">
        <a href={href('findings')}>Show all {count(all)}</a>
      </Blank>
    );
  }
  if (totals.statements === 0) return <Blank title="No statements have been seen" />;
  const others = [
    findings.length > 0 && `${plural(findings.length, 'finding')} outside the app’s code`,
    ignored.length > 0 && `${count(ignored.length)} ignored`,
  ].filter(Boolean);
  return others.length > 0 ? (
    <Blank title="Nothing to fix">{`${others.join(' and ')}, listed below.`}</Blank>
  ) : (
    <Blank title="No findings">{`The rules found nothing in ${plural(totals.statements, 'statement')}.`}</Blank>
  );
}

const APART = { tests: 'only in tests’ own code, set-up or migrations', packages: 'wholly inside installed packages' };

/** Folded away, and not drawn until it is opened. */
function Apart({ places, kind, route }: { places: readonly NamedPlace[]; kind: keyof typeof APART; route: Route }) {
  if (places.length === 0) return null;
  const opened = listIn(route, 'open');
  const open = opened.includes(kind);
  const onToggle = (isOpen: boolean) => isOpen !== open && keepParams({ open: toggled(opened, kind).join() });
  const groups = open ? groupByEdit(places) : [];
  return (
    <details class="apart" open={open} onToggle={(event) => onToggle(event.currentTarget.open)}>
      <summary>{`${plural(places.length, 'place')} ${APART[kind]}`}</summary>
      {open && <GroupList groups={groups} most={groups[0]?.saved.timeMs ?? 0} />}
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
  const fates = new Map([
    ...(comparison?.added ?? []).map(({ id }) => [id, 'new'] as const),
    ...(comparison?.remaining ?? []).map(({ place }) => [place.id, 'still here'] as const),
  ]);
  const tally = [
    shown.length > 0 && `${plural(findings, 'finding')}, ${plural(shown.length, 'place')} to fix`,
    ignored.length > 0 && `${count(ignored.length)} ignored`,
  ];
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
        <p class="muted">{tally.filter(Boolean).join(' · ')}</p>
      </header>
      {report.findings.length > 0 && <Filters route={route} places={all} />}
      {before && comparison && <BeforeAfter before={before} comparison={comparison} statements={totals.statements} />}
      {groups.length > 0 ? (
        <GroupList groups={groups.slice(offset, offset + limit)} most={most} fateOf={({ id }) => fates.get(id)} />
      ) : (
        !(before && totals.units === 0) && <NoFindings report={report} all={places.length} />
      )}
      <Pager route={route} total={groups.length} />
      <Apart places={apart.filter(({ origin }) => origin !== 'library')} kind="tests" route={route} />
      <Apart places={apart.filter(({ origin }) => origin === 'library')} kind="packages" route={route} />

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
      {totals.statements > 0 && <RuleList rules={report.rules} />}
    </>
  );
}
