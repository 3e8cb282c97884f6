// Finds the known places that a unit of work is a rerun of.
import type { Execution } from '../executions/execution.js';
import { grouped, pushTo } from '../executions/lists.js';
import type { Unit } from '../loops/unit.js';
import type { PlacedOccurrence } from '../places/occurrences.js';
import { isMinor } from '../places/rank.js';
import type { KnownPlace } from '../policy/policy.js';
import { type Chance, chanceIn } from './chance.js';

/** Tests and routes that a baseline lists for a place: enough to tell whether it ran, and so few that new tests leave it alone. */
export const MAX_LISTED = 5;

export interface Trial {
  readonly place: KnownPlace;
  readonly chance: Chance;
}

const NO_PLACES: readonly KnownPlace[] = [];

export class Watch {
  private readonly byScope = new Map<string, KnownPlace[]>();
  private readonly byRoute = new Map<string, KnownPlace[]>();
  /** The places that ran in no test and on no route. */
  private readonly byTable = new Map<string, KnownPlace[]>();

  constructor(private readonly places: readonly KnownPlace[]) {
    for (const place of places) {
      const { scopes, routes, table, parentTable = table } = place;
      for (const name of scopes) pushTo(this.byScope, name, place);
      for (const name of routes) pushTo(this.byRoute, name, place);
      if (scopes.length + routes.length === 0)
        for (const name of new Set([table, parentTable])) pushTo(this.byTable, name, place);
    }
  }

  inTest(name: string | undefined): readonly KnownPlace[] {
    return this.byScope.get(name ?? '') ?? NO_PLACES;
  }

  onRoute(name: string | undefined): readonly KnownPlace[] {
    return this.byRoute.get(name ?? '') ?? NO_PLACES;
  }

  trialsIn(
    { executions }: Unit,
    names: { readonly route?: string; readonly scope?: string },
    occurrences: readonly PlacedOccurrence[],
  ): Trial[] {
    if (this.places.length === 0) return [];
    // Without hooks, statements that are close in time may carry the comments of several routes.
    const routeOf = ({ tags }: Execution) => tags.route ?? names.route;
    const work = executions.filter(({ shape, binding }) => shape.query && binding.subject);
    let reported: Set<Execution> | undefined;
    return grouped(work, routeOf).flatMap((part) =>
      this.rerunBy(part, routeOf(part[0] as Execution), names.scope).map((place) => {
        reported ??= new Set(occurrences.flatMap((it) => (isMinor(it) ? [] : it.executions)));
        return { place, chance: chanceIn(place, part, reported) };
      }),
    );
  }

  /** Tests come first: another test may call a place's route in a way that never reaches it. */
  private rerunBy(work: readonly Execution[], route: string | undefined, scope: string | undefined): KnownPlace[] {
    const mayRunOn = ({ routes }: KnownPlace) =>
      route === undefined || routes.includes(route) || routes.length === 0 || routes.length >= MAX_LISTED;
    const bindings = this.byTable.size > 0 ? [...new Set(work.map(({ binding }) => binding))] : [];
    return [
      ...this.inTest(scope).filter(mayRunOn),
      ...this.onRoute(route).filter(({ scopes }) => scopes.length === 0),
      ...new Set(bindings.flatMap(({ tables }) => tables.flatMap(({ name }) => this.byTable.get(name) ?? []))),
    ];
  }
}
