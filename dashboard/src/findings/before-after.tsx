import { useContext } from 'preact/hooks';
import { whereOf } from '../../../src/places/labels.js';
import type { Comparison } from '../../../src/report/comparison.js';
import type { Before } from '../../../src/report/report.js';
import { arrows, count, duration, plural, timeOfDay } from '../format.js';
import { Few } from '../parts/few.js';
import { RunnerContext } from '../parts/on-demand.js';

/** Few, so that the current findings stay in sight. */
const SHOWN_AT_FIRST = 4;

interface Props {
  readonly before: Before;
  readonly comparison: Comparison;
  /** Those since. */
  readonly statements: number;
}

/** The places from before the last Clear that have not come back. */
export function BeforeAfter({ before, comparison, statements }: Props) {
  const { waiting, gone, unconfirmed, remaining } = comparison;
  const absent = [...gone.map((place) => ({ ...place, isGone: true, doubt: undefined })), ...unconfirmed];
  const live = useContext(RunnerContext);
  const doubted = unconfirmed.filter(({ doubt }) => doubt).length;
  // A failure shows as the lost feed.
  const end = () => live?.forgetBefore().catch(() => {});
  const verdict = Object.entries({
    gone: gone.length,
    'still here': remaining.length,
    'not confirmed': doubted,
    'not repeated': unconfirmed.length - doubted,
  })
    .flatMap(([fate, places]) => (places > 0 ? `${count(places)} ${fate}` : []))
    .join(', ');

  return (
    <section class="card before-after" aria-label="Before and after">
      <header>
        <p>
          <strong>Cleared at {timeOfDay(before.clearedAt)}.</strong>{' '}
          {waiting
            ? 'Repeat the click in your app to compare.'
            : `${plural(before.statements, 'statement')} before, ${count(statements)} since.`}
          {!waiting && verdict && ` Places: ${verdict}.`}
        </p>
        {live && (
          <button type="button" class="quiet" title="Forget the places from before" onClick={end}>
            End comparison
          </button>
        )}
      </header>
      <ul class="list facts">
        <Few items={absent} most={SHOWN_AT_FIRST}>
          {(place) => (
            <li key={place.key}>
              {place.isGone ? (
                <span class="tag good">gone</span>
              ) : (
                <span class="tag">{place.doubt ? 'not confirmed' : 'not repeated'}</span>
              )}
              <span class="subject">{arrows(place.title)}</span>
              <span class="muted">
                {[whereOf(place), place.routes[0], duration(place.timeMs), place.doubt].filter(Boolean).join(' · ')}
              </span>
            </li>
          )}
        </Few>
      </ul>
    </section>
  );
}
