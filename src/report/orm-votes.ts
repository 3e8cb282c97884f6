import type { Study } from '../cures/advice.js';
import type { Execution } from '../executions/execution.js';
import type { Orm } from '../rules/finding.js';
import type { Shape } from '../sql/shape.js';
import { MAX_SHAPES } from './limits.js';

/** The ORM that each shape looks like. Whoever makes a shape fills this in, as it takes the comments to tell. */
export type OrmHints = WeakMap<Shape, Orm>;

const MAX_APPLICATIONS = 100;

const winner = (votes: ReadonlyMap<Orm, number> | undefined) =>
  [...(votes ?? [])].sort(([, a], [, b]) => b - a)[0]?.[0];

/** Tells which ORM an application uses, with one vote for each shape. */
export class OrmVotes {
  private readonly hints: OrmHints;
  private readonly voters = new Set<string>();
  private readonly all = new Map<Orm, number>();
  private readonly byApplication = new Map<string, Map<Orm, number>>();

  constructor(hints: OrmHints) {
    this.hints = hints;
  }

  vote({ shape, caller }: Execution): void {
    const orm = this.hints.get(shape);
    if (!orm || this.voters.has(shape.id)) return;
    if (this.voters.size >= MAX_SHAPES) this.voters.clear();
    this.voters.add(shape.id);
    const own = this.byApplication.get(caller.application) ?? new Map<Orm, number>();
    if (this.byApplication.size < MAX_APPLICATIONS) this.byApplication.set(caller.application, own);
    for (const votes of [this.all, own]) votes.set(orm, (votes.get(orm) ?? 0) + 1);
  }

  overall(): Orm {
    return winner(this.all) ?? 'sql';
  }

  /** The statements' own look comes first, since several apps may share one proxy. */
  of({ shapes, application }: Study): Orm {
    const own = shapes.map((shape) => this.hints.get(shape)).find((orm) => orm !== undefined);
    return own ?? winner(this.byApplication.get(application)) ?? 'sql';
  }
}
