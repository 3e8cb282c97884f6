import { roundMs } from '../executions/execution.js';
import { grouped, total } from '../executions/lists.js';
import type { PlacedOccurrence } from '../places/occurrences.js';
import type { Subtotal, SubtotalFinding, UnitSummary } from './views.js';

/** What one call path wasted. Its place is known only when the view is asked for. */
type PathWaste = Omit<SubtotalFinding, 'places'> & { readonly pathKey: string };

function withOccurrences(before: readonly PathWaste[], occurrences: readonly PlacedOccurrence[]): readonly PathWaste[] {
  if (occurrences.length === 0) return before;
  const paths = new Map(before.map((waste) => [waste.pathKey, waste]));
  for (const { id, pathKey, origin, saved, sessionLoads, ignored } of occurrences) {
    if (ignored !== undefined) continue;
    const known = paths.get(pathKey);
    paths.set(pathKey, {
      id,
      pathKey,
      byApp: origin === 'app',
      occurrences: (known?.occurrences ?? 0) + 1,
      statements: (known?.statements ?? 0) + Math.max(0, saved.statements - sessionLoads),
      timeMs: (known?.timeMs ?? 0) + saved.timeMs,
    });
  }
  return [...paths.values()];
}

const sumOf = (paths: readonly PathWaste[]) => ({
  occurrences: total(paths, ({ occurrences }) => occurrences),
  statements: total(paths, ({ statements }) => statements),
  timeMs: roundMs(total(paths, ({ timeMs }) => timeMs)),
});

function findingsOf(paths: readonly PathWaste[], placeIds: ReadonlyMap<string, string>): SubtotalFinding[] {
  return grouped(paths, ({ id, byApp }) => `${id} ${byApp}`).map((same) => {
    const { id, byApp } = same[0] as PathWaste;
    const places = grouped(same, ({ pathKey }) => placeIds.get(pathKey)).flatMap((ofPlace) => {
      const placeId = placeIds.get((ofPlace[0] as PathWaste).pathKey);
      return placeId === undefined ? [] : { id: placeId, ...sumOf(ofPlace) };
    });
    return { id, byApp, ...sumOf(same), places };
  });
}

interface RunningTotals extends Pick<Subtotal, 'name' | 'file' | 'units' | 'statements' | 'timeMs'> {
  readonly paths: readonly PathWaste[];
}

const NO_PATHS: readonly PathWaste[] = [];

/** What each route, or each test, has cost. It is for showing: no verdict rests on it. */
export class Breakdown {
  private totals = new Map<string, RunningTotals>();

  constructor(private readonly most: number) {}

  add(name: string | undefined, unit: UnitSummary, occurrences: readonly PlacedOccurrence[], file?: string): void {
    if (name === undefined) return;
    const key = file === undefined ? name : `${name}\0${file}`;
    const before = this.totals.get(key);
    if (!before && this.totals.size >= this.most) return;
    this.totals.set(key, {
      name,
      file,
      units: (before?.units ?? 0) + 1,
      statements: (before?.statements ?? 0) + unit.statements,
      timeMs: (before?.timeMs ?? 0) + unit.timeMs,
      paths: withOccurrences(before?.paths ?? NO_PATHS, occurrences),
    });
  }

  copy(): Breakdown {
    return Object.assign(new Breakdown(this.most), { totals: new Map(this.totals) });
  }

  /** `placeIds` has the place of each call path. The places in `setAside` waste nothing. */
  all(placeIds: ReadonlyMap<string, string>, setAside: ReadonlyMap<string, unknown>): Subtotal[] {
    return [...this.totals.values()].map(({ paths: seen, ...totals }) => {
      const paths = seen.filter(({ pathKey }) => !setAside.has(placeIds.get(pathKey) ?? ''));
      const wasted = sumOf(paths.filter(({ byApp }) => byApp));
      const waste = { wastedStatements: wasted.statements, wastedMs: wasted.timeMs };
      return { ...totals, timeMs: roundMs(totals.timeMs), findings: findingsOf(paths, placeIds), ...waste };
    });
  }
}
