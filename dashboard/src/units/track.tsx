import { useMemo } from 'preact/hooks';
import type { UnitDetail, UnitStatement } from '../../../src/views/views.js';
import { barsPath, groupBy, type Span, TRACK_WIDTH, transactionKey } from './timeline.js';

/** What all tracks of one waterfall share. */
export interface Scale {
  readonly unit: UnitDetail;
  readonly totalMs: number;
  readonly transactions: ReadonlyMap<string, Span>;
}

export function toneOf({ error, loop }: UnitStatement, unit: UnitDetail): 'failed' | 'wasted' | 'plain' {
  if (error) return 'failed';
  return loop !== undefined && unit.loops[loop]?.findingId ? 'wasted' : 'plain';
}

/** Statements as bars on the unit's time axis, over a band for each transaction that they ran in. */
export function Track({ statements, scale }: { readonly statements: readonly UnitStatement[]; readonly scale: Scale }) {
  return useMemo(() => {
    const { unit, totalMs, transactions } = scale;
    const bands = [...new Set(statements.map(transactionKey))].flatMap((key) => transactions.get(key) ?? []);
    bands.sort((a, b) => a.offsetMs - b.offsetMs);
    const tones = groupBy(statements, (statement) => toneOf(statement, unit));
    return (
      <svg class="track" viewBox={`0 0 ${TRACK_WIDTH} 1`} preserveAspectRatio="none" aria-hidden="true">
        {bands.length > 0 && <path class="transaction" d={barsPath(bands, totalMs)} />}
        {(['plain', 'wasted', 'failed'] as const).map(
          (tone) => tones.has(tone) && <path class={`bars ${tone}`} d={barsPath(tones.get(tone) ?? [], totalMs)} />,
        )}
      </svg>
    );
  }, [statements, scale]);
}
