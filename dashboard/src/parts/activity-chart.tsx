import { useData } from '../data/use-data.js';
import { count, timeOfDay } from '../format.js';

const MIN_SECONDS = 60;
const HEIGHT = 100;

/** Statements in each second, ending with the latest. */
export function ActivityChart() {
  const { data } = useData((backend) => backend.activity());
  const seconds = data?.statements ?? [];
  const peak = Math.max(0, ...seconds);
  if (!data || peak === 0) return <div class="activity" />;

  const width = Math.max(MIN_SECONDS, seconds.length);
  const first = width - seconds.length;
  const bars = seconds.map((statements, at) =>
    statements > 0 ? `M${first + at} ${HEIGHT}v${-Math.max(5, (statements / peak) * HEIGHT)}h.75V${HEIGHT}z` : '',
  );
  const end = timeOfDay(data.start + (seconds.length - 1) * 1000);
  return (
    <figure class="activity">
      <svg viewBox={`0 0 ${width} ${HEIGHT}`} preserveAspectRatio="none" role="img" aria-label="Statements over time">
        <path d={bars.join('')} />
      </svg>
      <figcaption>
        <span>Peak {count(peak)}/s</span>
        <span>{`${width} s to ${end}`}</span>
      </figcaption>
    </figure>
  );
}
