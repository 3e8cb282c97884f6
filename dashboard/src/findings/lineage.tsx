// Draws a finding as a tree from top to bottom: a statement, the column of its result that fed a loop, and one
// strand for each execution of that loop. Loops fed by one statement stand side by side under it.
import type { Columns, Finding, Link, NestedStep, Step } from '../../../src/rules/finding.js';
import { count, duration, plural } from '../format.js';
import { SqlLine } from '../sql/sql.js';

const KEYS: Record<Columns['key'], string> = {
  primary: 'primary key',
  unique: 'unique',
  indexed: 'indexed',
  unindexed: 'no index',
  unknown: '',
};

const BASES: Record<Link['basis'], string> = {
  'foreign-key': 'along a foreign key',
  name: 'matched by name and values',
  'same-column': 'the same column',
  order: 'matched by values and order',
  join: 'joined',
};

const MAX_STRANDS = 48;
const FAN = { width: 480, height: 64, maxGap: 36 };

/** An index matters on the column that is `searched`. On one that only gave the values, it says nothing. */
function Column({ of: { table, columns, key }, searched }: { readonly of: Columns; readonly searched?: boolean }) {
  const badge = searched || key === 'primary' || key === 'unique' ? KEYS[key] : '';
  return (
    <span class="column-pill">
      <code>
        {table}.<wbr />
        <b>{columns.length === 1 ? columns[0] : `(${columns.join(', ')})`}</b>
      </code>
      {badge && <span class={`key ${key}`}>{badge}</span>}
    </span>
  );
}

function Fan({ executions }: { readonly executions: number }) {
  const { width, height, maxGap } = FAN;
  const strands = Math.max(1, Math.min(executions, MAX_STRANDS));
  const gap = Math.min(maxGap, (width - 32) / strands);
  const middle = width / 2;
  const ends = Array.from({ length: strands }, (_, at) => middle + (at - (strands - 1) / 2) * gap);
  const curve = (x: number) => `M${middle + (x - middle) / 8} 0C${middle + (x - middle) / 8} 34 ${x} 26 ${x} ${height}`;
  return (
    <svg class="fan" viewBox={`0 0 ${width} ${height}`} preserveAspectRatio="none" aria-hidden="true">
      <path class="strands" d={ends.map(curve).join('')} />
      <path class="ends" d={ends.map((x) => `M${x} ${height}v.01`).join('')} />
    </svg>
  );
}

function Card({ step, note, searched }: { readonly step: Step; readonly note?: string; readonly searched?: boolean }) {
  const { executions, link } = step;
  return (
    <div class={executions > 1 ? 'step repeated' : 'step'}>
      <div class="step-head">
        <span>
          <strong>{plural(executions, 'query', 'queries')}</strong> {link ? 'by' : step.table && 'on'}{' '}
          {link ? <Column of={link.to} searched={searched} /> : <b>{step.table}</b>}
        </span>
        <span class="muted">{`${plural(step.rows, 'row')} · ${duration(step.timeMs)}`}</span>
      </div>
      <SqlLine sql={step.sql} />
      {note && <p class="step-note">{note}</p>}
    </div>
  );
}

function Joins({ joins }: { readonly joins: readonly Link[] }) {
  return (
    <ul class="branches joins">
      {joins.map(({ from, to }) => (
        <li class="branch join at-fault">
          <div class="sources">
            {from.map((columns) => (
              <Column of={columns} />
            ))}
          </div>
          <span class="join-line">joined to</span>
          <Column of={to} searched />
        </li>
      ))}
    </ul>
  );
}

function Branch({
  step,
  culprit,
  finding,
}: {
  readonly step: NestedStep;
  readonly culprit: NestedStep;
  readonly finding: Finding;
}) {
  const { link, nested } = step;
  const { joins, repeats, loadedBy } = finding.evidence;
  const atFault = step === culprit;
  const fed = link !== undefined && link.from.length > 0;
  // An insert searches nothing, and another key may serve a lookup.
  const searched = !atFault || link?.to.key !== 'unindexed' || finding.traits.includes('unindexed');
  const notes = [
    fed && BASES[link.basis],
    atFault && repeats > 0 && `${count(repeats)} asked again for the same value`,
    atFault && loadedBy && 'for rows that were loaded already',
  ];
  return (
    <li class={atFault ? 'branch at-fault' : 'branch'}>
      {(fed || (atFault && finding.form === 'no-lineage')) && (
        <>
          <div class="sources">
            {fed ? (
              link.from.map((from) => <Column of={from} />)
            ) : (
              <span class="column-pill unknown">source not seen</span>
            )}
          </div>
          <Fan executions={step.executions} />
        </>
      )}
      <Card step={step} searched={searched} note={notes.filter(Boolean).join(' · ')} />
      {atFault && joins.length > 0 && <Joins joins={joins} />}
      {nested.length > 0 && (
        // Many nested loops scroll sideways under the chain, which stays in sight. The keyboard must reach them.
        <ul class={atFault ? 'branches nested' : 'branches'} tabIndex={atFault ? 0 : undefined}>
          {nested.map((child) => (
            <Branch step={child} culprit={culprit} finding={finding} />
          ))}
        </ul>
      )}
    </li>
  );
}

export function Lineage({ finding }: { readonly finding: Finding }) {
  const { chain, nested, loadedBy } = finding.evidence;
  const last = chain.at(-1);
  if (!last) return null;
  const culprit: NestedStep = { ...last, nested };
  const root = chain.slice(0, -1).reduceRight<NestedStep>((child, step) => ({ ...step, nested: [child] }), culprit);
  return (
    <figure class="lineage" aria-label="Which query fed which">
      <ul>
        {loadedBy && !chain.some(({ shapeId }) => shapeId === loadedBy.shapeId) && (
          <li class="branch earlier">
            <Card step={{ ...loadedBy, link: undefined }} note="loaded these rows earlier in the same request" />
          </li>
        )}
        <Branch step={root} culprit={culprit} finding={finding} />
      </ul>
    </figure>
  );
}
