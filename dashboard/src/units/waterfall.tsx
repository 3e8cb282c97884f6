import { useMemo, useState } from 'preact/hooks';
import type { UnitDetail, UnitStatement } from '../../../src/views/views.js';
import { arrows, count, duration, plural } from '../format.js';
import { Section } from '../parts/layout.js';
import { LinkTo } from '../parts/links.js';
import { Snippet } from '../parts/snippet.js';
import { href, keepParams, listIn, paramsOf, type Route, toggled } from '../route.js';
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
        aside={
          <LinkTo view="shapes" id={shape?.id}>
            Totals
          </LinkTo>
        }
      />
      {loop && (
        <p class="note">
          Part of {arrows(loop.title)}.{' '}
          {loop.findingId && <a href={href('findings', loop.placeId ?? loop.findingId)}>See the cause and the cure</a>}
        </p>
      )}
    </div>
  );
}

/** The row that a link asks for: by a statement of the log, by a place, or by the shape of a place that is ignored. */
function askedFor(rows: readonly Row[], unit: UnitDetail, route: Route): Row | undefined {
  const { statement, place, shape } = paramsOf(route, 'statement', 'place', 'shape');
  const rowWith = (wanted: string | undefined, read: (statement: UnitStatement) => unknown) =>
    wanted ? rows.find(({ statements }) => statements.some((it) => `${read(it)}` === wanted)) : undefined;
  return (
    rowWith(statement, ({ sequence }) => sequence) ??
    rowWith(place, ({ loop }) => unit.loops[loop ?? -1]?.placeId) ??
    rowWith(shape, (it) => it.loop !== undefined && unit.shapes[it.shape]?.id)
  );
}

/** It opens at the row that the reader came for, or left it at. */
export function Waterfall({ unit, route }: { readonly unit: UnitDetail; readonly route: Route }) {
  const [open, setOpen] = useState<ReadonlySet<string>>(() => new Set(listIn(route, 'open')));
  const [selectedKey, setSelectedKey] = useState(route.params.get('row'));
  const groups = useMemo(() => fold(unit.timeline), [unit]);
  const rows = useMemo(() => visibleRows(groups, open), [groups, open]);
  const scale = useMemo(
    (): Scale => ({ unit, totalMs: endOf(unit.timeline), transactions: transactionSpans(unit.timeline) }),
    [unit],
  );
  const chosen = rows.find(({ key }) => key === selectedKey) ?? askedFor(rows, unit, route);
  // Until the reader chooses, the first loop is the most likely thing to want.
  const selected = chosen ?? rows.find(({ statements }) => statements.length > 1) ?? rows[0];
  if (!selected) return null;

  const select = (key: string) => {
    setSelectedKey(key);
    keepParams({ row: key });
  };
  const toggle = (key: string) => {
    const keys = toggled([...open], key);
    setOpen(new Set(keys));
    keepParams({ open: keys.join() });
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
          reveals={chosen !== undefined}
          onSelect={select}
          onToggle={toggle}
        />
      </div>
      <Selected row={selected} unit={unit} />
    </Section>
  );
}
