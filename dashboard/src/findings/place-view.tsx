import { describeSessionLoads, ORIGIN_LABELS, TRAIT_LABELS } from '../../../src/places/labels.js';
import { findPlace, type NamedPlace, placesOf } from '../../../src/places/place.js';
import type { Report } from '../../../src/report/report.js';
import type { Cost, Step, Trait } from '../../../src/rules/finding.js';
import { useBackend, useData } from '../data/use-data.js';
import { arrows, bytes, count, duration, plural, sentence, times } from '../format.js';
import { Figures, Heading, Missing, Section } from '../parts/layout.js';
import { LinkTo, LogLink } from '../parts/links.js';
import { RuleTag } from '../parts/rule-tag.js';
import { Snippet } from '../parts/snippet.js';
import { href } from '../route.js';
import { CureView } from './cure-view.js';
import { Lineage } from './lineage.js';
import { PlaceLinks } from './place-links.js';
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
function Traces({ id, placeId }: { readonly id: string; readonly placeId: string }) {
  const units = useData((backend) => backend.units({ finding: id, offset: 0, limit: 1 }), id).data;
  return (
    <span class="links">
      {units?.total ? <a href={href('units', undefined, { finding: id })}>{plural(units.total, 'request')}</a> : null}
      <LogLink only={{ finding: placeId }} />
    </span>
  );
}

function Reasons({ place: { id, findingId, evidence, confidence, traits } }: { readonly place: NamedPlace }) {
  const { chain, loadedBy, reasons } = evidence;
  const role = (at: number) => (at === chain.length - 1 ? 'Wasteful statement' : 'Parent statement');
  const statement = (title: string, { sql, shapeId }: Step) => (
    <Snippet
      title={title}
      language="sql"
      code={sql}
      aside={
        <LinkTo view="shapes" id={shapeId}>
          Totals
        </LinkTo>
      }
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
      <Section title="The statements" aside={<Traces id={findingId} placeId={id} />}>
        {loadedBy && statement(`Earlier load of ${loadedBy.table}`, loadedBy)}
        {chain.map((step, at) => statement(`${role(at)}, run ${times(step.executions)}`, step))}
      </Section>
    </>
  );
}

function Related({ place, report }: { readonly place: NamedPlace; readonly report: Report }) {
  const { id, findingId, cure } = place;
  const others = placesOf(report.findings).filter((it) => it.id !== id);
  const section = (title: string, places: readonly NamedPlace[]) =>
    places.length > 0 && (
      <Section title={title}>
        <PlaceLinks places={places} aside={({ cost }) => duration(cost.timeMs)} />
      </Section>
    );
  return (
    <>
      {section(
        'The same edit also cures',
        others.filter((it) => cure.key && it.cure.key === cure.key),
      )}
      {section(
        'The same finding in other places',
        others.filter((it) => it.findingId === findingId),
      )}
    </>
  );
}

function Ignore({ id, reason }: { readonly id: string; readonly reason: string | undefined }) {
  const { live } = useBackend();
  if (reason !== undefined) {
    return (
      <Section title="Why it is ignored">
        <p>{reason}</p>
      </Section>
    );
  }
  const entry = `{ "id": ${JSON.stringify(id)}, "reason": "why this is acceptable" }`;
  return (
    <Section title="To ignore it">
      <Snippet title="pgsleuth.config.json" code={`{\n  "ignore": [\n    ${entry}\n  ]\n}`} />
      <p class="note">
        Save this in your project’s folder, or add its entry to the config that you have.
        {live && ' It applies as soon as you save.'}
      </p>
    </Section>
  );
}

/** `id` is a place's, or a finding's for its costliest place. */
export function PlaceView({ id, report }: { readonly id: string; readonly report: Report }) {
  const reported = findPlace(report.findings, id);
  const place = reported ?? findPlace(report.ignored, id);
  if (!place) {
    return (
      <Missing title="This finding is not in the report">
        It has not occurred since the views were last cleared. <a href={href('findings')}>See the current findings</a>
      </Missing>
    );
  }
  const { origin, routes, evidence } = place;
  const reason = reported ? undefined : report.ignored.find((it) => it.id === place.findingId)?.reason;
  const waterfall = (
    <LinkTo view="units" id={evidence.unitId} params={{ place: place.id, shape: evidence.chain.at(-1)?.shapeId }}>
      See it in the waterfall
    </LinkTo>
  );
  return (
    <article>
      <WorseNotice id={place.id} />
      <header class="detail-head">
        <div class="tags">
          <RuleTag finding={place} />
          <VerdictTag id={place.id} />
          {reason !== undefined && <span class="tag">ignored</span>}
          {origin !== 'app' && <span class="tag">only in {ORIGIN_LABELS[origin]}</span>}
          {place.traits.map((trait) => (
            <span class="tag" title={TRAITS[trait]}>
              {TRAIT_LABELS[trait]}
            </span>
          ))}
          <span>{place.confidence} confidence</span>
          <span>seen {times(place.occurrences)}</span>
          {routes.length === 1 && (
            <LinkTo view="routes" id={routes[0]} isName>
              {routes[0]}
            </LinkTo>
          )}
        </div>
        <Heading title={arrows(place.title)} />
        <p class="lede message">{sentence(place.message)}</p>
        {place.sessionLoads && <p class="note">{sentence(describeSessionLoads(place.sessionLoads))}</p>}
        <Savings cost={place.cost} />
      </header>
      <div class="finding-body">
        <div class="cause">
          <SourceView place={place} />
          <Section title="The cause" aside={waterfall}>
            <Lineage finding={place} />
          </Section>
        </div>
        <div class="fix">
          <CureView place={place} />
          <Related place={place} report={report} />
          <Ignore id={place.findingId} reason={reason} />
        </div>
        <div class="evidence">
          <SeenIn place={place} of="routes" />
          <SeenIn place={place} of="tests" />
          <Reasons place={place} />
        </div>
      </div>
    </article>
  );
}
