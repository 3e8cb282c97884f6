import type { Report } from '../../../src/findings/report.js';
import type { Finding } from '../../../src/rules/finding.js';
import { useBackend, useData } from '../data/use-data.js';
import { arrows, count, duration, plural, sentence, timeOfDay, times } from '../format.js';
import { ActivityChart } from '../parts/activity-chart.js';
import { Blank, Figures, Heading, Section } from '../parts/layout.js';
import { Pager, pageOf } from '../parts/paging.js';
import { RuleTag } from '../parts/rule-tag.js';
import { href, type Route } from '../route.js';
import { BeforeAfter } from './before-after.js';
import { applyFilters, Filters } from './filters.js';
import { RuleList } from './rule-list.js';
import { VerdictBanner, VerdictTag } from './verdict.js';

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

function FindingRow({
  finding,
  most,
  isNew,
}: {
  readonly finding: Finding;
  readonly most: number;
  readonly isNew: boolean;
}) {
  const { cost, routes } = finding;
  return (
    <li>
      <a class={`finding-row ${finding.confidence}`} href={href('findings', finding.id)}>
        <div>
          <h2>{arrows(finding.title)}</h2>
          <p class="message">{sentence(finding.message)}</p>
          <div class="tags">
            <RuleTag finding={finding} />
            <VerdictTag id={finding.id} />
            {isNew && <span class="tag new">new</span>}
            <span>{finding.confidence} confidence</span>
            {finding.occurrences > 1 && <span>seen {times(finding.occurrences)}</span>}
            {routes[0] && <span class="clip">{routes[0] + (routes.length > 1 ? ` +${routes.length - 1}` : '')}</span>}
          </div>
        </div>
        <div class="cost">
          <strong>{duration(cost.timeMs)}</strong>
          <span>{cost.statements > 0 ? plural(cost.statements, 'statement') : plural(cost.rows, 'row')}</span>
          <span class="meter" style={{ '--share': most > 0 ? cost.timeMs / most : 0 }} />
        </div>
      </a>
    </li>
  );
}

function NoFindings({ report: { totals, findings } }: { readonly report: Report }) {
  if (findings.length > 0) {
    return (
      <Blank title="No finding matches">
        <a href={href('findings')}>Show all {count(findings.length)}</a>
      </Blank>
    );
  }
  if (totals.statements === 0) return <Blank title="No statements have been seen" />;
  return <Blank title="No findings">{`The rules found nothing in ${plural(totals.statements, 'statement')}.`}</Blank>;
}

export function FindingsView({ route, report }: { readonly route: Route; readonly report: Report }) {
  const { live, verdict } = useBackend();
  const { findings, totals, before, ignored } = report;
  const failing = new Set(verdict?.failing);
  const shown = [...applyFilters(findings, route)].sort((a, b) => +failing.has(b.id) - +failing.has(a.id));
  const { offset, limit } = pageOf(route);
  const sum = (part: 'statements' | 'timeMs') => findings.reduce((total, { cost }) => total + cost[part], 0);
  const most = Math.max(0, ...findings.map(({ cost }) => cost.timeMs));
  const former = before && new Set(before.findings.map(({ id }) => id));
  const tone = findings.length > 0 ? 'waste' : undefined;

  return (
    <>
      <VerdictBanner />
      <div class="overview">
        <Figures
          figures={[
            ['Statements', count(totals.statements)],
            ['Avoidable', count(sum('statements')), tone],
            ['Database time', duration(totals.timeMs)],
            ['Wasted', duration(sum('timeMs')), tone],
          ]}
        />
        <ActivityChart />
      </div>
      {live && <LatestUnit />}

      <header class="view-head">
        <Heading title="Findings" />
        {findings.length > 0 && <Filters route={route} findings={findings} />}
      </header>
      {before && <BeforeAfter before={before} report={report} />}
      {shown.length > 0 ? (
        <ol class="card list">
          {shown.slice(offset, offset + limit).map((finding) => (
            <FindingRow key={finding.id} finding={finding} most={most} isNew={former?.has(finding.id) === false} />
          ))}
        </ol>
      ) : (
        !(before && totals.units === 0) && <NoFindings report={report} />
      )}
      <Pager route={route} total={shown.length} />

      {totals.statements > 0 && <RuleList rules={report.rules} />}
      {ignored.length > 0 && (
        <Section title="Ignored">
          <ul class="card list facts">
            {ignored.map(({ id, title, reason }) => (
              <li key={id}>
                <a href={href('findings', id)}>{arrows(title)}</a>
                <span class="muted">{reason}</span>
              </li>
            ))}
          </ul>
        </Section>
      )}
    </>
  );
}
