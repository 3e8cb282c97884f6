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

/** Why a finding that is in the baseline fails all the same. Its example may come from a place that does not. */
export function WorseNotice({ id }: { readonly id: string }) {
  const worse = useBackend().verdict?.worse.find((it) => it.id === id);
  if (!worse) return null;
  return (
    <div class="notice verdict failed">
      <strong>This finding is {worse.why}.</strong>
      {worse.places.map((place) => (
        <p>{place}</p>
      ))}
    </div>
  );
}
