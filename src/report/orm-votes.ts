import type { PlaceFacts } from '../cures/place-facts.js';
import type { Execution } from '../executions/execution.js';
import { memoised } from '../executions/lists.js';
import type { Orm, OrmHint } from '../rules/cure.js';
import type { Shape } from '../sql/shape.js';
import { MAX_SHAPES } from './limits.js';

/** The ORM that each shape looks like. Whoever makes a shape fills this in, as it takes the comments to tell. */
export type OrmHints = WeakMap<Shape, OrmHint>;

const MAX_APPLICATIONS = 100;

const ormOf = (hint: OrmHint | undefined) => hint?.replace('like-', '') as Orm | undefined;

/** The proof often comes only when the app connects, so it is kept with the hints, and outlasts a clearing of the votes. */
const provenAmong = memoised((_: OrmHints) => new Set<Orm>());

/** Tells which ORM an application uses, with one vote for each shape. It names only one that some statement has proved. */
export class OrmVotes {
  private readonly hints: OrmHints;
  private readonly voters = new Set<string>();
  private readonly all = new Map<Orm, number>();
  private readonly byApplication = new Map<string, Map<Orm, number>>();

  constructor(hints: OrmHints) {
    this.hints = hints;
  }

  vote({ shape, caller }: Execution): void {
    const hint = this.hints.get(shape);
    const orm = hint && !this.voters.has(shape.id) ? ormOf(hint) : undefined;
    if (!orm) return;
    if (orm === hint) provenAmong(this.hints).add(orm);
    if (this.voters.size >= MAX_SHAPES) this.voters.clear();
    this.voters.add(shape.id);
    const own = this.byApplication.get(caller.application) ?? new Map<Orm, number>();
    if (this.byApplication.size < MAX_APPLICATIONS) this.byApplication.set(caller.application, own);
    for (const votes of [this.all, own]) votes.set(orm, (votes.get(orm) ?? 0) + 1);
  }

  overall(): Orm {
    return this.winner(this.all) ?? 'sql';
  }

  /** The statements' own look comes first, since several apps may share one proxy. */
  of({ shapes, application }: PlaceFacts): Orm {
    const own = shapes.map((shape) => ormOf(this.hints.get(shape))).find((orm) => this.isProven(orm));
    return own ?? this.winner(this.byApplication.get(application)) ?? 'sql';
  }

  private isProven(orm: Orm | undefined): boolean {
    return orm !== undefined && provenAmong(this.hints).has(orm);
  }

  private winner(votes: ReadonlyMap<Orm, number> | undefined): Orm | undefined {
    return [...(votes ?? [])].sort(([, a], [, b]) => b - a).find(([orm]) => this.isProven(orm))?.[0];
  }
}
