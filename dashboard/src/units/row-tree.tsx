import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { count, duration, plural } from '../format.js';
import { isReturn } from '../scroll-memory.js';
import { SqlLine } from '../sql/sql.js';
import type { Row } from './timeline.js';
import { type Scale, Track, toneOf } from './track.js';

const ROW_PX = 28;
const VISIBLE_ROWS = 14;
const OVERSCAN_ROWS = 12;
/** So many rows show above the one that the waterfall opens at. A loop's parent is usually among them. */
const ROWS_ABOVE = 3;

interface Props {
  readonly rows: readonly Row[];
  readonly scale: Scale;
  readonly open: ReadonlySet<string>;
  readonly selected: Row;
  /** True if the page is to scroll to the selected row when it opens. */
  readonly reveals: boolean;
  onSelect(key: string): void;
  onToggle(key: string): void;
}

const isFold = (row: Row) => row.statements.length > 1;

function RowContent({ row, scale }: { readonly row: Row; readonly scale: Scale }) {
  const { statements } = row;
  const [first] = statements;
  return (
    <>
      <span class="what">
        {isFold(row) && <span class={`times ${toneOf(first, scale.unit)}`}>{count(statements.length)}×</span>}
        {!isFold(row) && first.error && <span class="times failed">{first.error}</span>}
        {row.parent ? (
          <span class="muted clip">{`No. ${count(row.position)} · connection ${first.connection} · ${plural(first.rows, 'row')}`}</span>
        ) : (
          <SqlLine sql={scale.unit.shapes[first.shape]?.sql ?? ''} />
        )}
      </span>
      <Track statements={statements} scale={scale} />
      <span class="number muted">{duration(statements.reduce((sum, { durationMs }) => sum + durationMs, 0))}</span>
    </>
  );
}

/** The waterfall's rows. Only those in sight are in the page, so the cost of a frame does not depend on their number. */
export function RowTree({ rows, scale, open, selected, reveals, onSelect, onToggle }: Props) {
  const box = useRef<HTMLDivElement>(null);
  const [top, setTop] = useState(() => Math.max(0, rows.indexOf(selected) - ROWS_ABOVE));
  const from = Math.max(0, Math.min(top, rows.length - VISIBLE_ROWS) - OVERSCAN_ROWS);
  const drawn = rows.slice(from, from + VISIBLE_ROWS + 2 * OVERSCAN_ROWS);

  function moveTo(index: number) {
    const at = Math.max(0, Math.min(rows.length - 1, index));
    const row = rows[at];
    if (!row || !box.current) return;
    onSelect(row.key);
    const { scrollTop, clientHeight } = box.current;
    box.current.scrollTop = Math.min(at * ROW_PX, Math.max(scrollTop, (at + 1) * ROW_PX - clientHeight));
  }

  useLayoutEffect(() => {
    box.current?.scrollTo(0, top * ROW_PX);
    const row = document.getElementById(`row-${selected.key}`);
    const isHidden = row && row.getBoundingClientRect().bottom > innerHeight - ROWS_ABOVE * ROW_PX;
    if (reveals && isHidden && !isReturn()) scrollBy(0, row.getBoundingClientRect().top - innerHeight / 2);
  }, []);

  function activate(row: Row) {
    onSelect(row.key);
    if (isFold(row)) onToggle(row.key);
  }

  function onKeyDown(event: KeyboardEvent) {
    const at = rows.indexOf(selected);
    const isOpen = open.has(selected.key);
    const actions: Record<string, () => unknown> = {
      ArrowDown: () => moveTo(at + 1),
      ArrowUp: () => moveTo(at - 1),
      PageDown: () => moveTo(at + VISIBLE_ROWS),
      PageUp: () => moveTo(at - VISIBLE_ROWS),
      Home: () => moveTo(0),
      End: () => moveTo(rows.length),
      ArrowRight: () => (isOpen ? moveTo(at + 1) : activate(selected)),
      ArrowLeft: () => (isOpen ? activate(selected) : selected.parent && moveTo(at - selected.position)),
      Enter: () => activate(selected),
      ' ': () => activate(selected),
    };
    const action = actions[event.key];
    if (!action || event.altKey || event.metaKey) return;
    event.preventDefault();
    action();
  }

  return (
    <div
      ref={box}
      class="row-tree"
      role="tree"
      aria-label="Statements"
      aria-activedescendant={drawn.includes(selected) ? `row-${selected.key}` : undefined}
      tabIndex={0}
      style={{ maxHeight: `${VISIBLE_ROWS * ROW_PX}px`, '--row': `${ROW_PX}px` }}
      onScroll={(event) => setTop(Math.floor(event.currentTarget.scrollTop / ROW_PX))}
      onKeyDown={onKeyDown}
    >
      <div role="none" style={{ height: `${rows.length * ROW_PX}px`, paddingTop: `${from * ROW_PX}px` }}>
        {drawn.map((row) => (
          // biome-ignore lint/a11y/useFocusableInteractive lint/a11y/useKeyWithClickEvents: the tree holds the focus and takes the keys
          <div
            key={row.key}
            id={`row-${row.key}`}
            class="line"
            role="treeitem"
            aria-level={row.parent ? 2 : 1}
            aria-posinset={row.position}
            aria-setsize={row.siblings}
            aria-selected={row === selected}
            aria-expanded={isFold(row) ? open.has(row.key) : undefined}
            onClick={() => activate(row)}
          >
            <RowContent row={row} scale={scale} />
          </div>
        ))}
      </div>
    </div>
  );
}
