import { MAX_TIMELINES_IN_ALL } from './limits.js';
import type { KeptStatements } from './timeline.js';
import type { UnitSummary } from './views.js';

export interface KeptUnit {
  readonly summary: UnitSummary;
  /** The call paths of its occurrences. */
  readonly pathKeys: readonly string[];
  readonly timeline: { readonly length: number; unpack(): KeptStatements };
}

const SHOWN_OF_A_FINDING = 50;
const SHOWN_BEFORE_A_FINDING = 5;
/** Units that may gather before those which are no finding's example are dropped. */
const SLACK = 100;

/** The first statements of each finding, and those just before them, among which its parent usually is. */
export function excerptOf({ shapes, loops, timeline }: KeptStatements): KeptStatements {
  const seen = new Map<string, number>();
  const kept = new Set<number>();
  for (const [at, { loop }] of timeline.entries()) {
    const id = loops[loop ?? -1]?.findingId;
    if (id === undefined) continue;
    const count = seen.get(id) ?? 0;
    seen.set(id, count + 1);
    if (count === 0) for (let back = 1; back <= SHOWN_BEFORE_A_FINDING; back++) kept.add(at - back);
    if (count < SHOWN_OF_A_FINDING) kept.add(at);
  }
  const statements = timeline.filter((_, at) => (seen.size > 0 ? kept.has(at) : at < SHOWN_OF_A_FINDING));
  const usedShapes = [...new Set(statements.map(({ shape }) => shape))];
  const usedLoops = [...new Set(statements.flatMap(({ loop }) => loop ?? []))];
  return {
    shapes: usedShapes.flatMap((at) => shapes[at] ?? []),
    loops: usedLoops.flatMap((at) => loops[at] ?? []),
    timeline: statements.map((statement) => ({
      ...statement,
      shape: usedShapes.indexOf(statement.shape),
      loop: statement.loop === undefined ? undefined : usedLoops.indexOf(statement.loop),
    })),
  };
}

/** The unit of work that each finding's example comes from, however old. Where they are too many, excerpts of them. */
export class ExampleUnits {
  private units = new Map<string, KeptUnit>();
  private statements = 0;
  private tidyAt = { units: SLACK, statements: MAX_TIMELINES_IN_ALL };

  /** `wanted` gives the ids of the units that are examples now. */
  add(unit: KeptUnit, wanted: () => Iterable<string>): void {
    this.units.set(unit.summary.id, unit);
    this.statements += unit.timeline.length;
    if (this.units.size > this.tidyAt.units || this.statements > this.tidyAt.statements) this.tidy(new Set(wanted()));
  }

  all(): KeptUnit[] {
    return [...this.units.values()];
  }

  copy(): ExampleUnits {
    return Object.assign(new ExampleUnits(), this, { units: new Map(this.units) });
  }

  private tidy(wanted: ReadonlySet<string>): void {
    const units = this.all().filter(({ summary }) => wanted.has(summary.id));
    this.units = new Map();
    this.statements = 0;
    for (const unit of units.sort((a, b) => a.timeline.length - b.timeline.length)) {
      const fits = this.statements + unit.timeline.length <= MAX_TIMELINES_IN_ALL / 2;
      const excerpt = fits ? undefined : excerptOf(unit.timeline.unpack());
      const timeline = excerpt ? { length: excerpt.timeline.length, unpack: () => excerpt } : unit.timeline;
      this.units.set(unit.summary.id, { ...unit, timeline });
      this.statements += timeline.length;
    }
    this.tidyAt = { units: 1.25 * this.units.size + SLACK, statements: this.statements + MAX_TIMELINES_IN_ALL / 2 };
  }
}
