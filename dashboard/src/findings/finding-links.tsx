import { lineOf } from '../../../src/places/labels.js';
import type { Finding } from '../../../src/rules/finding.js';
import { arrows } from '../format.js';
import { Few } from '../parts/few.js';
import { RuleTag } from '../parts/rule-tag.js';
import { href } from '../route.js';

interface Props {
  readonly findings: readonly Finding[];
  /** How many are shown at first. */
  readonly most?: number;
  /** What stands at the end of each row. */
  aside?(finding: Finding): string;
}

/** Findings, a line each, as other pages lead to them. */
export function FindingLinks({ findings, aside, most = 6 }: Props) {
  if (findings.length === 0) return null;
  return (
    <ul class="card list facts finding-links">
      <Few items={findings} most={most}>
        {(finding) => (
          <li key={finding.id}>
            <RuleTag finding={finding} />
            <a href={href('findings', finding.id)}>{arrows(finding.title)}</a>
            {finding.source && <code class="muted">{lineOf(finding.source)}</code>}
            {aside && <span class="aside">{aside(finding)}</span>}
          </li>
        )}
      </Few>
    </ul>
  );
}
