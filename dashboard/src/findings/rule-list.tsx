import type { RuleStatus } from '../../../src/findings/report.js';
import type { RuleId } from '../../../src/rules/finding.js';
import { plural } from '../format.js';
import { Section } from '../parts/layout.js';

const LOOKS_FOR: Record<RuleId, string> = {
  'eager-non-pk-join': 'Loads through a column that is not the primary key',
  'redundant-fk-fetch': 'Fetches of rows or keys that the app already held',
  'n-plus-one': 'One query for each row of an earlier result',
  'cartesian-join': 'To-many joins that multiply each other’s rows',
  'row-by-row-write': 'One write for each row of an earlier result',
};

function outcome({ state, findings }: RuleStatus): readonly [string, string] {
  if (findings > 0) return ['waste', plural(findings, 'finding')];
  if (state === 'off') return ['muted', 'Switched off'];
  if (state === 'blind') return ['caution', 'Could not run'];
  return state === 'limited' ? ['caution', 'Ran in part'] : ['good', 'Passed'];
}

export function RuleList({ rules }: { readonly rules: readonly RuleStatus[] }) {
  return (
    <Section title="Rules">
      <ul class="list rules">
        {rules.map((status) => {
          const [tone, words] = outcome(status);
          return (
            <li key={status.rule}>
              <strong>{status.rule}</strong>
              <span class="muted">{status.reason ?? LOOKS_FOR[status.rule]}</span>
              <span class={tone}>{words}</span>
            </li>
          );
        })}
      </ul>
    </Section>
  );
}
