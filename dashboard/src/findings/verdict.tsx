import { useBackend } from '../data/use-data.js';
import { sentence } from '../format.js';

export function VerdictBanner() {
  const { verdict } = useBackend();
  if (!verdict) return null;
  return (
    <div class={`notice verdict ${verdict.passed ? 'passed' : 'failed'}`}>
      <p>
        <strong>{verdict.outcome}.</strong> {verdict.tally && sentence(verdict.tally)}
      </p>
      {verdict.details.map((detail) => (
        <p>{sentence(detail)}</p>
      ))}
    </div>
  );
}

/** What the verdict made of one finding. */
export function VerdictTag({ id }: { readonly id: string }) {
  const { verdict } = useBackend();
  if (verdict?.failing.includes(id)) return <span class="tag error">fails the run</span>;
  return verdict?.known.includes(id) ? <span class="tag">in the baseline</span> : null;
}
