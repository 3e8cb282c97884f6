import type { RuleStatus } from '../../../src/report/report.js';
import { RULE_PURPOSES } from '../../../src/rules/ids.js';
import { plural } from '../format.js';
import { Section } from '../parts/layout.js';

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
              <span class="muted">{status.reason ?? RULE_PURPOSES[status.rule]}</span>
              <span class={tone}>{words}</span>
            </li>
          );
        })}
      </ul>
    </Section>
  );
}
