import { describeGroup, type FindingGroup } from '../../../src/places/groups.js';
import { lineOf, ORIGIN_LABELS } from '../../../src/places/labels.js';
import type { Finding, SourceLine } from '../../../src/rules/finding.js';
import { arrows, duration, plural, sentence, times } from '../format.js';
import { Few } from '../parts/few.js';
import { RuleTag } from '../parts/rule-tag.js';
import { href } from '../route.js';
import { VerdictTag } from './verdict.js';

interface Shared {
  /** The largest saving, which fills the bar. */
  readonly most: number;
  isNew(finding: Finding): boolean;
}

function Saving({ saved, most }: { readonly saved: FindingGroup['saved']; readonly most?: number }) {
  return (
    <div class="cost">
      <strong>{duration(saved.timeMs)}</strong>
      <span>{saved.statements > 0 ? plural(saved.statements, 'statement') : plural(saved.rows, 'row')}</span>
      {most !== undefined && <span class="meter" style={{ '--share': most > 0 ? saved.timeMs / most : 0 }} />}
    </div>
  );
}

const Line = ({ source }: { readonly source: SourceLine | undefined }) =>
  source && <code class="line-of">{lineOf(source)}</code>;

function FindingRow({ finding, most, isNew, member }: Shared & { readonly finding: Finding; readonly member?: true }) {
  const { routes, origin } = finding;
  const Title = member ? 'h3' : 'h2';
  return (
    <a class={`finding-row ${finding.confidence}`} href={href('findings', finding.id)}>
      <div>
        <Title class="title">{arrows(finding.title)}</Title>
        {!member && <p class="message">{sentence(finding.message)}</p>}
        <div class="tags">
          <RuleTag finding={finding} />
          <VerdictTag id={finding.id} />
          {isNew(finding) && <span class="tag new">new</span>}
          {origin !== 'app' && <span class="tag">{ORIGIN_LABELS[origin]}</span>}
          <Line source={finding.source} />
          {finding.confidence !== 'high' && <span>{finding.confidence} confidence</span>}
          {finding.occurrences > 1 && <span>seen {times(finding.occurrences)}</span>}
          {routes[0] && <span class="clip">{routes[0] + (routes.length > 1 ? ` +${routes.length - 1}` : '')}</span>}
        </div>
      </div>
      <Saving saved={finding.cost} most={member ? undefined : most} />
    </a>
  );
}

function Group({ group, ...shared }: Shared & { readonly group: FindingGroup }) {
  const { findings, source, saved } = group;
  if (group.shares === 'nothing') return <FindingRow finding={findings[0]} {...shared} />;
  return (
    <>
      <div class={findings.some(({ confidence }) => confidence === 'high') ? 'group-head high' : 'group-head'}>
        <div>
          <h2>{describeGroup(group)}</h2>
          <Line source={source} />
        </div>
        <Saving saved={saved} most={shared.most} />
      </div>
      <ul class="members">
        <Few items={findings} most={3}>
          {(finding) => (
            <li key={finding.id}>
              <FindingRow finding={finding} member {...shared} />
            </li>
          )}
        </Few>
      </ul>
    </>
  );
}

export function GroupList({ groups, ...shared }: Shared & { readonly groups: readonly FindingGroup[] }) {
  return (
    <ol class="card list groups">
      {groups.map((group) => (
        <li key={group.findings[0].id}>
          <Group group={group} {...shared} />
        </li>
      ))}
    </ol>
  );
}
