import type { Confidence, RuleId } from '../../../src/rules/finding.js';

interface Props {
  readonly finding: { readonly rule: RuleId; readonly confidence: Confidence };
}

/** A rule's name. Its dot is filled for high confidence and hollow for medium, so colour is not the only sign. */
export function RuleTag({ finding: { rule, confidence } }: Props) {
  return (
    <span class={`tag rule ${confidence}`} title={`${confidence} confidence`}>
      {rule}
    </span>
  );
}
