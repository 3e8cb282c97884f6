import type { IgnoredFinding, Report } from '../../../src/findings/report.js';
import type { Cost, Finding, Trait } from '../../../src/rules/finding.js';
import { arrows, bytes, count, duration, ORM_NAMES, sentence, sourceLine, times } from '../format.js';
import { Figures, Heading, Missing, Section } from '../parts/layout.js';
import { RuleTag } from '../parts/rule-tag.js';
import { Snippet } from '../parts/snippet.js';
import { href } from '../route.js';
import { Lineage } from './lineage.js';
import { VerdictTag } from './verdict.js';

const TRAITS: Record<Trait, string> = {
  'inverse-one-to-one': 'The loop reads a unique foreign key: the parent side of a one-to-one.',
  'after-commit': 'The parent was read in a transaction, and the loop ran outside any.',
  cycle: 'The chain returns to a table that it came from.',
  unindexed: 'No index serves the lookup.',
};

/** Advice marks code with backticks. */
const Prose = ({ text }: { readonly text: string }) => (
  <>{text.split(/`([^`]+)`/).map((part, at) => (at % 2 ? <code>{part}</code> : part))}</>
);

function Savings({ cost }: { readonly cost: Cost }) {
  const figures: [string, string, string?][] = [['Time wasted', duration(cost.timeMs), 'waste']];
  if (cost.roundTrips > 0) figures.push([`At ${cost.rttMs} ms a round trip`, duration(cost.projectedMs)]);
  for (const [label, value, format] of [
    ['Extra statements', cost.statements, count],
    ['Round trips', cost.roundTrips, count],
    ['Extra rows', cost.rows, count],
    ['Bytes', cost.bytes, bytes],
  ] as const) {
    if (value > 0) figures.push([label, format(value)]);
  }
  return <Figures figures={figures} />;
}

function Fix({ finding }: { readonly finding: Finding }) {
  const { cure, batched } = finding;
  return (
    <div class="fix">
      <Section title={`The cure in ${ORM_NAMES[cure.orm]}`}>
        <p>
          <Prose text={cure.summary} />
        </p>
        {cure.options.map((option) => (
          <Snippet {...option} />
        ))}
        {cure.guessed && <p class="note">Class and association names are guessed from the tables and columns.</p>}
      </Section>
      {batched && (
        <Section title="As one statement">
          <Snippet title="Batched SQL" language="sql" code={batched.sql} />
          <p class="note">
            <Prose text={batched.note} />
          </p>
        </Section>
      )}
      <Ignore finding={finding} />
    </div>
  );
}

function Proof({ finding: { evidence, confidence, traits } }: { readonly finding: Finding }) {
  const { chain, loadedBy, reasons } = evidence;
  const role = (at: number) => (at === chain.length - 1 ? 'Wasteful statement' : 'Parent statement');
  return (
    <div class="proof">
      <Section title={`Why the confidence is ${confidence}`}>
        <ul class="reasons">
          {[...reasons, ...traits.map((trait) => TRAITS[trait])].map((reason) => (
            <li>{arrows(sentence(reason))}</li>
          ))}
        </ul>
      </Section>
      <Section title="The statements">
        {loadedBy && <Snippet title={`Earlier load of ${loadedBy.table}`} language="sql" code={loadedBy.sql} />}
        {chain.map((step, at) => (
          <Snippet title={`${role(at)}, run ${times(step.executions)}`} language="sql" code={step.sql} />
        ))}
      </Section>
    </div>
  );
}

function Ignore({ finding }: { readonly finding: Finding | IgnoredFinding }) {
  if ('reason' in finding) {
    return (
      <Section title="Why it is ignored">
        <p>{finding.reason}</p>
      </Section>
    );
  }
  const entry = `{ "id": ${JSON.stringify(finding.id)}, "reason": "why this is acceptable" }`;
  return (
    <Section title="To ignore it">
      <Snippet title="pgsleuth.config.json" code={`{\n  "ignore": [\n    ${entry}\n  ]\n}`} />
    </Section>
  );
}

export function FindingView({ id, report }: { readonly id: string; readonly report: Report }) {
  const finding = [...report.findings, ...report.ignored].find((candidate) => candidate.id === id);
  if (!finding) {
    return (
      <Missing title="This finding is not in the report">
        It has not occurred since the views were last cleared. <a href={href('findings')}>See the current findings</a>
      </Missing>
    );
  }
  const { source, evidence } = finding;
  return (
    <article>
      <header class="detail-head">
        <div class="tags">
          <RuleTag finding={finding} />
          <VerdictTag id={finding.id} />
          {'reason' in finding && <span class="tag">ignored</span>}
          {finding.traits.map((trait) => (
            <span class="tag">{trait}</span>
          ))}
          <span>{finding.confidence} confidence</span>
          <span>seen {times(finding.occurrences)}</span>
          {finding.routes.map((route) => (
            <a href={href('findings', undefined, { route })}>{route}</a>
          ))}
          {finding.scopes[0] && <span>in “{finding.scopes[0]}”</span>}
          {finding.outsideScopes ? <span>{times(finding.outsideScopes)} outside any scope</span> : null}
          {source && <code>{sourceLine(source)}</code>}
        </div>
        <Heading title={arrows(finding.title)} />
        <p class="lede message">{sentence(finding.message)}</p>
        <Savings cost={finding.cost} />
      </header>
      <div class="finding-body">
        <div class="cause">
          <Section title="The cause" aside={<a href={href('units', evidence.unitId)}>See it in the waterfall</a>}>
            <Lineage finding={finding} />
          </Section>
        </div>
        <Fix finding={finding} />
        <Proof finding={finding} />
      </div>
    </article>
  );
}
