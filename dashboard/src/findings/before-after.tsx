import { useState } from 'preact/hooks';
import type { FormerFinding, Report } from '../../../src/findings/report.js';
import { arrows, count, duration, plural, timeOfDay } from '../format.js';

/** Few, so that the current findings stay in sight. */
const SHOWN_AT_FIRST = 4;

interface Props {
  readonly before: NonNullable<Report['before']>;
  readonly report: Report;
}

/** The findings from before the last Clear that have not come back. One is gone only if it had the chance to. */
export function BeforeAfter({ before, report }: Props) {
  const [all, setAll] = useState(false);
  // A pool's health checks make no unit of work, and repeat no click.
  const waiting = report.totals.units === 0;
  const visited = new Set(report.routes.map(({ route }) => route));
  const repeated = ({ routes }: FormerFinding) =>
    !waiting && (routes.length === 0 || routes.some((route) => visited.has(route)));

  const current = new Set([...report.findings, ...report.ignored].map(({ id }) => id));
  const absent = before.findings.filter(({ id }) => !current.has(id));
  const gone = absent.filter(repeated);
  const untried = absent.filter((finding) => !repeated(finding));
  const verdict = Object.entries({
    gone: gone.length,
    'still here': before.findings.length - absent.length,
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
        {[...gone, ...untried].slice(0, all ? undefined : SHOWN_AT_FIRST).map((finding) => (
          <li key={finding.id}>
            {repeated(finding) ? <span class="tag good">gone</span> : <span class="tag">not repeated</span>}
            <span class="subject">{arrows(finding.title)}</span>
            <span class="muted">{`${finding.routes[0] ?? finding.rule} · ${duration(finding.timeMs)}`}</span>
          </li>
        ))}
        {absent.length > SHOWN_AT_FIRST && (
          <li class="more">
            <button type="button" class="quiet" onClick={() => setAll(!all)}>
              {all ? 'Show fewer' : `Show all ${count(absent.length)}`}
            </button>
          </li>
        )}
      </ul>
    </section>
  );
}
