import { compareWith } from '../../../src/report/comparison.js';
import type { Report } from '../../../src/report/report.js';
import { arrows, count, duration, plural, timeOfDay } from '../format.js';
import { Few } from '../parts/few.js';

/** Few, so that the current findings stay in sight. */
const SHOWN_AT_FIRST = 4;

interface Props {
  readonly before: NonNullable<Report['before']>;
  readonly report: Report;
}

/** The findings from before the last Clear that have not come back. */
export function BeforeAfter({ before, report }: Props) {
  const { waiting, gone, untried, remaining } = compareWith(before.findings, report);
  const verdict = Object.entries({
    gone: gone.length,
    'still here': remaining.length,
    'not repeated': untried.length,
  })
    .flatMap(([fate, findings]) => (findings > 0 ? `${count(findings)} ${fate}` : []))
    .join(', ');

  return (
    <section class="card before-after" aria-label="Before and after">
      <p>
        <strong>Cleared at {timeOfDay(before.clearedAt)}.</strong>{' '}
        {waiting
          ? 'Repeat the click in your app to compare.'
          : `${plural(before.statements, 'statement')} before, ${count(report.totals.statements)} since.`}
        {!waiting && verdict && ` Findings: ${verdict}.`}
      </p>
      <ul class="list facts">
        <Few items={[...gone, ...untried]} most={SHOWN_AT_FIRST}>
          {(finding) => (
            <li key={finding.id}>
              {gone.includes(finding) ? <span class="tag good">gone</span> : <span class="tag">not repeated</span>}
              <span class="subject">{arrows(finding.title)}</span>
              <span class="muted">{`${finding.routes[0] ?? finding.rule} · ${duration(finding.timeMs)}`}</span>
            </li>
          )}
        </Few>
      </ul>
    </section>
  );
}
