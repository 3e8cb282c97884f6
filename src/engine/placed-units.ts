import type { KeptUnit } from '../views/kept-units.js';
import type { KeptLoop } from '../views/timeline.js';
import type { LogEntry, UnitLoop, UnitSummary } from '../views/views.js';
import type { ExplainedRepeat } from '../why/repeat-list.js';
import type { Collector } from './collector.js';

/** The kept units and their loops, with the places that the report has for them now. */
export class PlacedUnits {
  readonly ledger;
  readonly setAside;
  private ids: ReadonlyMap<string, string> | undefined;

  constructor(private readonly collector: Collector) {
    this.ledger = collector.ledger();
    this.setAside = collector.setAside(this.ledger);
  }

  /** The place of each call path. */
  get placeIds(): ReadonlyMap<string, string> {
    this.ids ??= this.ledger.findings.placeIds(this.collector.figures.helpers);
    return this.ids;
  }

  /** Saves working out the places of other units. */
  narrowTo({ summary }: KeptUnit): void {
    this.ids = this.ledger.findings.placeIds(this.collector.figures.helpers, summary.findings);
  }

  loopOf({ title, findingId, pathKey = '' }: KeptLoop): UnitLoop {
    const placeId = findingId && this.placeIds.get(pathKey);
    return this.setAside.has(placeId ?? '') ? { title } : { title, findingId, placeId };
  }

  placesOf({ pathKeys }: KeptUnit): string[] {
    const ids = new Set(pathKeys.flatMap((key) => this.placeIds.get(key) ?? []));
    return [...ids].filter((id) => !this.setAside.has(id));
  }

  summaryOf(unit: KeptUnit): UnitSummary {
    const { summary } = unit;
    if (this.setAside.size === 0) return summary;
    // A place's id begins with its finding's.
    const places = this.placesOf(unit);
    return { ...summary, findings: summary.findings.filter(({ id }) => places.some((it) => it.startsWith(id))) };
  }

  /** Gives each of the entries its unit of work, its finding and its place. */
  linked(entries: readonly LogEntry[]): LogEntry[] {
    const since = entries.reduce((oldest, { time }) => Math.min(oldest, time), Number.POSITIVE_INFINITY);
    const links = new Map<number | undefined, Pick<LogEntry, 'unitId' | 'findingId' | 'placeId'>>();
    for (const { summary, timeline: packed } of this.ledger.keptUnits()) {
      if (summary.start + summary.durationMs + 1 < since) continue;
      const { timeline, loops: kept } = packed.unpack();
      const loops = kept.map((loop) => this.loopOf(loop));
      for (const { sequence, loop } of timeline) {
        const { findingId, placeId } = loops[loop ?? -1] ?? {};
        links.set(sequence, { unitId: summary.id, findingId, placeId });
      }
    }
    return entries.map((entry) => ({ ...entry, ...links.get(entry.sequence) }));
  }

  repeatOf(repeat: ExplainedRepeat): ExplainedRepeat {
    const place = this.setAside.get(repeat.placeId ?? '');
    if (!place) return repeat;
    return place.reason === undefined
      ? { ...repeat, placeId: undefined, outcome: 'rule-off', reason: 'The config switches its rule off.' }
      : { ...repeat, placeId: undefined, outcome: 'ignored', reason: `It is ignored: “${place.reason}”.` };
  }
}
