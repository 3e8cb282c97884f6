import { groupFindings } from '../../../src/places/groups.js';
import { ORIGIN_LABELS, TRAIT_LABELS } from '../../../src/places/labels.js';
import type { IgnoredFinding } from '../../../src/places/place.js';
import type { Report } from '../../../src/report/report.js';
import type { Cost, Finding, Step, Trait } from '../../../src/rules/finding.js';
import { useData } from '../data/use-data.js';
import { arrows, bytes, count, duration, plural, sentence, times } from '../format.js';
import { Figures, Heading, Missing, Section } from '../parts/layout.js';
import { RuleTag } from '../parts/rule-tag.js';
import { Snippet } from '../parts/snippet.js';
import { href } from '../route.js';
import { CureView } from './cure-view.js';
import { FindingLinks } from './finding-links.js';
import { Lineage } from './lineage.js';
import { SeenIn } from './seen-in.js';
import { SourceView } from './source-view.js';
import { VerdictTag, WorseNotice } from './verdict.js';

const TRAITS: Record<Trait, string> = {
  'inverse-one-to-one': 'The loop reads a unique foreign key: the parent side of a one-to-one.',
  'after-commit': 'The parent was read in a transaction, and the loop ran outside any.',
  cycle: 'The chain returns to a table that it came from.',
  unindexed: 'No index serves the lookup.',
};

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

/** Offered only while they lead somewhere: the log and the list of requests keep the recent ones. */
function Traces({ id }: { readonly id: string }) {
  const query = { finding: id, offset: 0, limit: 1 };
  const [units, lines] = useData((backend) => Promise.all([backend.units(query), backend.log(query)]), id).data ?? [];
  return (
    <span class="links">
      {units?.total ? <a href={href('units', undefined, { finding: id })}>{plural(units.total, 'request')}</a> : null}
      {lines?.total ? <a href={href('log', undefined, { finding: id })}>{plural(lines.total, 'log line')}</a> : null}
    </span>
  );
}

function Reasons({ finding: { id, evidence, confidence, traits } }: { readonly finding: Finding }) {
  const { chain, loadedBy, reasons } = evidence;
  const role = (at: number) => (at === chain.length - 1 ? 'Wasteful statement' : 'Parent statement');
  const statement = (title: string, { sql, shapeId }: Step) => (
    <Snippet
      title={title}
      language="sql"
      code={sql}
      aside={<a href={href('shapes', undefined, { search: shapeId })}>Totals</a>}
    />
  );
  return (
    <>
      <Section title={`Why the confidence is ${confidence}`}>
        <ul class="reasons">
          {[...reasons, ...traits.map((trait) => TRAITS[trait])].map((reason) => (
            <li>{arrows(sentence(reason))}</li>
          ))}
        </ul>
      </Section>
      <Section title="The statements" aside={<Traces id={id} />}>
        {loadedBy && statement(`Earlier load of ${loadedBy.table}`, loadedBy)}
        {chain.map((step, at) => statement(`${role(at)}, run ${times(step.executions)}`, step))}
      </Section>
    </>
  );
}

function Related({ finding, report }: { readonly finding: Finding; readonly report: Report }) {
  const { id, cure } = finding;
  const group = groupFindings(report.findings).find(({ findings }) => findings.some((it) => it.id === id));
  const together = group?.findings.filter((it) => it.id !== id) ?? [];
  const cured = report.findings.filter((it) => cure.key && it.cure.key === cure.key && it.id !== id);
  const section = (title: string, findings: readonly Finding[]) =>
    findings.length > 0 && (
      <Section title={title}>
        <FindingLinks findings={findings} aside={({ cost }) => duration(cost.timeMs)} />
      </Section>
    );
  return (
    <>
      {section('The same edit also cures', cured)}
      {section(
        'Fix it together with',
        together.filter((it) => !cured.includes(it)),
      )}
    </>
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
  const { origin, routes, evidence } = finding;
  const waterfall = <a href={href('units', evidence.unitId, { finding: id })}>See it in the waterfall</a>;
  return (
    <article>
      <WorseNotice id={id} />
      <header class="detail-head">
        <div class="tags">
          <RuleTag finding={finding} />
          <VerdictTag id={id} />
          {'reason' in finding && <span class="tag">ignored</span>}
          {origin !== 'app' && <span class="tag">only in {ORIGIN_LABELS[origin]}</span>}
          {finding.traits.map((trait) => (
            <span class="tag" title={TRAITS[trait]}>
              {TRAIT_LABELS[trait]}
            </span>
          ))}
          <span>{finding.confidence} confidence</span>
          <span>seen {times(finding.occurrences)}</span>
          {routes.length === 1 && <a href={href('routes', routes[0])}>{routes[0]}</a>}
        </div>
        <Heading title={arrows(finding.title)} />
        <p class="lede message">{sentence(finding.message)}</p>
        <Savings cost={finding.cost} />
      </header>
      <div class="finding-body">
        <div class="cause">
          <SourceView finding={finding} />
          <Section title="The cause" aside={waterfall}>
            <Lineage finding={finding} />
          </Section>
        </div>
        <div class="fix">
          <CureView finding={finding} />
          <Related finding={finding} report={report} />
          <Ignore finding={finding} />
        </div>
        <div class="evidence">
          <SeenIn finding={finding} of="routes" />
          <SeenIn finding={finding} of="tests" />
          <Reasons finding={finding} />
        </div>
      </div>
    </article>
  );
}
