import type { Confidence, RuleId } from '../../../src/rules/finding.js';

interface Props {
  readonly finding: { readonly rule: RuleId; readonly confidence: Confidence };
  readonly href?: string;
}

/** A rule's name. Its dot is filled for high confidence and hollow for medium, so colour is not the only sign. */
export function RuleTag({ finding: { rule, confidence }, href }: Props) {
  const Tag = href ? 'a' : 'span';
  return (
    <Tag class={`tag rule ${confidence}`} href={href} title={`${confidence} confidence`}>
      {rule}
    </Tag>
  );
}
