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

/** What the verdict made of one place. */
export function VerdictTag({ id }: { readonly id: string }) {
  const { verdict } = useBackend();
  if (verdict?.failing.includes(id)) return <span class="tag error">fails the run</span>;
  return verdict?.known.includes(id) ? <span class="tag">in the baseline</span> : null;
}

/** Why a place fails though the baseline knows its finding, or though it is only `medium`. */
export function WorseNotice({ id }: { readonly id: string }) {
  const worse = useBackend().verdict?.worse.find((it) => it.id === id);
  if (!worse) return null;
  return (
    <div class="notice verdict failed">
      <strong>This is {worse.why}.</strong>
      {worse.where.map((line) => (
        <p>{line}</p>
      ))}
    </div>
  );
}
