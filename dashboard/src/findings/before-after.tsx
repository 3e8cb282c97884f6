import { useState } from 'preact/hooks';
import type { Report } from '../../../src/report/report.js';
import { arrows, count, duration, plural, timeOfDay } from '../format.js';

/** Few, so that the current findings stay in sight. */
const SHOWN_AT_FIRST = 4;

interface Props {
  readonly before: NonNullable<Report['before']>;
  readonly report: Report;
}

/** The findings from before the last Clear, and what became of each. None counts as gone until traffic has come. */
export function BeforeAfter({ before, report }: Props) {
  const [all, setAll] = useState(false);
  const { statements, units } = report.totals;
  const current = new Set([...report.findings, ...report.ignored].map(({ id }) => id));
  const absent = before.findings.filter(({ id }) => !current.has(id));
  const remaining = before.findings.length - absent.length;
  // A pool's health checks make no unit of work, and repeat no click.
  const waiting = units === 0;
  const verdict = before.findings.length > 0 ? ` ${count(absent.length)} gone, ${count(remaining)} still here.` : '';

  return (
    <section class="card before-after" aria-label="Before and after">
      <p>
        <strong>Cleared at {timeOfDay(before.clearedAt)}.</strong>{' '}
        {waiting
          ? 'Repeat the click in your app to compare.'
          : `${plural(before.statements, 'statement')} before, ${count(statements)} since.${verdict}`}
      </p>
      <ul class="list facts">
        {absent.slice(0, all ? undefined : SHOWN_AT_FIRST).map((finding) => (
          <li key={finding.id}>
            <span class={waiting ? 'tag' : 'tag good'}>{waiting ? 'before' : 'gone'}</span>
            <span class="subject">{arrows(finding.title)}</span>
            <span class="muted">
              {`${finding.rule}, ${plural(finding.statements, 'statement')}, ${duration(finding.timeMs)}`}
            </span>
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
