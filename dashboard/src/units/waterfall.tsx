import { useMemo, useState } from 'preact/hooks';
import type { UnitDetail } from '../../../src/views/views.js';
import { arrows, count, duration, plural } from '../format.js';
import { Section } from '../parts/layout.js';
import { Snippet } from '../parts/snippet.js';
import { href } from '../route.js';
import { RowTree } from './row-tree.js';
import { endOf, fold, groupBy, type Row, transactionSpans, visibleRows } from './timeline.js';
import { type Scale, Track } from './track.js';

const MAX_LANES = 10;

/** The whole unit at a glance: a lane for each connection. */
function Lanes({ scale }: { readonly scale: Scale }) {
  const lanes = useMemo(() => {
    const { timeline } = scale.unit;
    const all = [...new Set(timeline.map(({ connection }) => connection))];
    const own = new Set(all.length > MAX_LANES ? all.slice(0, MAX_LANES - 1) : all);
    const others = `${count(all.length - own.size)} other connections`;
    return [...groupBy(timeline, ({ connection }) => (own.has(connection) ? `Connection ${connection}` : others))];
  }, [scale]);
  return (
    <div class="lanes">
      <div class="line axis">
        <span />
        <div>
          {[0, 0.5, 1].map((share) => (
            <span>{duration(share * scale.totalMs)}</span>
          ))}
        </div>
      </div>
      {lanes.map(([name, statements]) => (
        <div class="line" key={name}>
          <span>
            {name} <span class="muted">· {plural(statements.length, 'statement')}</span>
          </span>
          <Track statements={statements} scale={scale} />
        </div>
      ))}
    </div>
  );
}

function Selected({ row: { statements }, unit }: { readonly row: Row; readonly unit: UnitDetail }) {
  const [first] = statements;
  const loop = first.loop === undefined ? undefined : unit.loops[first.loop];
  const connections = new Set(statements.map(({ connection }) => connection)).size;
  const rows = statements.reduce((sum, statement) => sum + statement.rows, 0);
  const shape = unit.shapes[first.shape];
  const single = statements.length === 1;
  const facts = [
    single
      ? `At ${duration(first.offsetMs)}`
      : `${count(statements.length)} statements from ${duration(first.offsetMs)}`,
    connections > 1 ? `${connections} connections` : `connection ${first.connection}`,
    single && (first.transaction ? `transaction ${first.transaction}` : 'no transaction'),
    plural(rows, 'row'),
    single && first.error && `failed with ${first.error}`,
  ];
  return (
    <div>
      <Snippet
        title={facts.filter(Boolean).join(' · ')}
        language="sql"
        code={shape?.sql ?? ''}
        aside={<a href={href('shapes', undefined, { search: shape?.id })}>Totals</a>}
      />
      {loop && (
        <p class="note">
          Part of {arrows(loop.title)}.{' '}
          {loop.findingId && <a href={href('findings', loop.findingId)}>See the cause and the cure</a>}
        </p>
      )}
    </div>
  );
}

/** It opens at the finding that the reader came from. */
export function Waterfall({ unit, findingId }: { readonly unit: UnitDetail; readonly findingId: string | null }) {
  const [open, setOpen] = useState<ReadonlySet<string>>(new Set());
  const [selectedKey, setSelectedKey] = useState<string>();
  const groups = useMemo(() => fold(unit.timeline), [unit]);
  const rows = useMemo(() => visibleRows(groups, open), [groups, open]);
  const scale = useMemo(
    (): Scale => ({ unit, totalMs: endOf(unit.timeline), transactions: transactionSpans(unit.timeline) }),
    [unit],
  );
  // Until the reader chooses, the first loop is the most likely thing to want.
  const selected =
    rows.find(({ key }) => key === selectedKey) ??
    rows.find(({ statements: [{ loop }] }) => unit.loops[loop ?? -1]?.findingId === findingId) ??
    rows.find(({ statements }) => statements.length > 1) ??
    rows[0];
  if (!selected) return null;

  const toggle = (key: string) => {
    const next = new Set(open);
    if (!next.delete(key)) next.add(key);
    setOpen(next);
  };
  const legend = (
    <ul class="legend">
      <li class="plain">statement</li>
      <li class="wasted">in a finding</li>
      {unit.errors > 0 && <li class="failed">failed</li>}
      <li class="transaction">transaction</li>
    </ul>
  );
  return (
    <Section title="Waterfall" aside={legend}>
      <div class="card waterfall">
        <Lanes scale={scale} />
        <RowTree
          rows={rows}
          scale={scale}
          open={open}
          selected={selected}
          onSelect={setSelectedKey}
          onToggle={toggle}
        />
      </div>
      <Selected row={selected} unit={unit} />
    </Section>
  );
}
