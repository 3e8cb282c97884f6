// Decides whether a known place had the chance to show again. One that had, and did not show, is gone.
import type { UnitEnd } from '../executions/traffic.js';
import type { KnownPlace } from '../policy/policy.js';
import type { Chance } from './chance.js';
import type { Rerun } from './outcome.js';
import type { Trial, Watch } from './watch.js';

/** Units whose end is awaited. Past this the oldest is forgotten, and confirms nothing. */
const MAX_AWAITED = 10_000;

/** `tried-unended`: tried in a unit whose hook has not said how it ended. */
type Sign = Chance | 'failed' | 'test-passed' | 'tried-unended';

/** What one judged unit adds. */
export interface UnitTrials {
  readonly trials: readonly Trial[];
  /** The id by which a hook will say how the unit ended. */
  readonly endId: string | undefined;
  readonly hasErrors: boolean;
}

export class Reruns {
  private signs = new Map<KnownPlace, readonly Sign[]>();
  private awaited = new Map<string, readonly Trial[]>();
  private hasEnds = false;

  add({ trials, endId, hasErrors }: UnitTrials): void {
    for (const { place, chance } of trials) {
      // Silence means something only from a unit that is known to have succeeded.
      if (chance === 'silent') continue;
      const ifTried = hasErrors && endId === undefined ? 'failed' : endId === undefined ? 'tried' : 'tried-unended';
      this.note(place, chance === 'tried' ? ifTried : chance);
    }
    if (endId === undefined || trials.length === 0) return;
    this.awaited.set(endId, [...(this.awaited.get(endId) ?? []), ...trials]);
    const [oldest] = this.awaited.keys();
    if (oldest !== undefined && this.awaited.size > MAX_AWAITED) this.awaited.delete(oldest);
  }

  /** `sentSql` is false for a unit that sent no statement on a table. */
  end({ id, unitKind, name, failed, redirected }: UnitEnd, sentSql: boolean, watch: Watch): void {
    this.hasEnds = true;
    const trials = this.awaited.get(id) ?? [];
    this.awaited.delete(id);
    // A redirect may lead to a login page, so its silence does not show that the route's own code ran.
    const onRoute = redirected ? [] : watch.onRoute(name);
    for (const { place, chance } of trials) {
      if (failed) this.note(place, 'failed');
      else if (chance === 'tried' || (chance === 'silent' && onRoute.includes(place))) this.note(place, chance);
    }
    if (unitKind === 'test')
      for (const place of watch.inTest(name)) this.note(place, failed ? 'failed' : 'test-passed');
    else if (!sentSql && trials.length === 0)
      for (const place of onRoute) this.note(place, failed ? 'failed' : 'silent');
  }

  copy(): Reruns {
    return Object.assign(new Reruns(), this, { signs: new Map(this.signs), awaited: new Map(this.awaited) });
  }

  /** `sawAll` is false if some work went around the proxy, so that a silent unit may have been busy. */
  outcomes(sawAll: boolean): Rerun[] {
    return [...this.signs].flatMap(([place, signs]) => {
      const outcome = this.outcomeOf(place, signs, sawAll);
      return outcome ? { place: place.key, outcome } : [];
    });
  }

  private outcomeOf({ routes, scopes }: KnownPlace, signs: readonly Sign[], sawAll: boolean) {
    const has = (sign: Sign) => signs.includes(sign);
    if (has('still-sent')) return 'still-sent';
    // Captures of format 2 name units, and hold no ends.
    if (has('tried') || (has('tried-unended') && !this.hasEnds)) return 'tried';
    if (has('failed')) return 'failed';
    if (has('too-few-rows')) return 'too-few-rows';
    const ranWithoutIt = (routes.length === 0 || has('silent')) && (scopes.length === 0 || has('test-passed'));
    return sawAll && routes.length + scopes.length > 0 && ranWithoutIt ? 'tried' : undefined;
  }

  private note(place: KnownPlace, sign: Sign): void {
    const signs = this.signs.get(place) ?? [];
    if (!signs.includes(sign)) this.signs.set(place, [...signs, sign]);
  }
}
