import type { Execution } from '../executions/execution.js';
import type { Window } from '../units/window.js';
import { type Decision, decide, type Keeps } from './decide.js';
import { interruptions } from './evidence/interruptions.js';
import { groupLookups, type Lookups } from './lookups.js';
import { isRepeated, type Loop, type OwnerOf, type Parent, type Repeat } from './loop.js';
import { Owners } from './owners.js';
import { isContender, Parents } from './parents.js';
import { findRepeats } from './repeats.js';
import { AT_MOST, THRESHOLDS, verdictOn } from './weights.js';
import { joinSites } from './whole.js';

/** A list that is only read again is a whole parent each time. */
const isOneParent = ({ confidence, distinct, children }: Loop) =>
  confidence && (distinct > 1 || children.some(({ rows }) => rows === 1));

/** Which results fed which lookups in a window. */
export class Lineage {
  readonly window: Window;
  /** Those of earlier windows that still bear on this one, and those that are new. */
  readonly past: readonly Loop[];
  readonly loops: readonly Loop[];
  readonly repeats: readonly Repeat[];
  /** True if lookups went unexplained after a result that was too large to remember whole. */
  readonly missesRows: boolean;
  /** The loop or link that an execution is a child of. */
  readonly loopOf: OwnerOf;
  private readonly parents: Parents;
  private readonly decisions = new Map<Lookups, Decision>();
  private readonly parentless = new Set<Execution>();
  private readonly owners: Owners;

  constructor(window: Window, past: readonly Loop[], keeps: Keeps) {
    this.window = window;
    this.past = past;
    this.owners = new Owners(window, past);
    this.loopOf = this.owners.of;
    this.parents = new Parents(window);
    const groups = groupLookups(window);
    for (const lookups of groups) this.joinResults(lookups);
    const fed = groups.filter((it) => it.probes.length > 0 && it.members.some((m) => !m.settled));
    this.settle(fed, keeps);
    if (this.joinParentless(fed)) this.settle(fed, keeps);
    this.loops = this.conclude();
    // Where nothing names the request, two lookups with no parent never reach a finding's points.
    this.repeats = findRepeats(groups, window, this.loopOf, window.certain ? 2 : 3);
    this.missesRows = [...this.decisions].some(
      ([{ members }, { truncated }]) =>
        truncated && members.filter((it) => it.position > truncated.position && !this.loopOf(it)).length > 1,
    );
  }

  readonly sourceOf = (execution: Execution): Execution | undefined => this.loopOf(execution)?.parent.first;

  /** The matches that were tried and kept, or those that took their lookups. Some come twice. */
  candidates(which: 'tried' | 'chosen' = 'tried'): Loop[] {
    return [...this.decisions.values()].flatMap((decision) => decision[which]);
  }

  private settle(fed: readonly Lookups[], keeps: Keeps): void {
    for (let round = 0, changed = true; changed && round < AT_MOST.rounds; round++) {
      changed = false;
      for (const lookups of fed) {
        if (this.isCurrent(lookups)) continue;
        this.owners.replace(this.decisions.get(lookups)?.loops ?? [], []);
        this.decisions.set(lookups, decide(lookups, this.window, this.parents, this.owners, keeps));
        this.joinResults(lookups);
        changed = true;
      }
    }
  }

  /** A loop over keys from a cache or a search index has inner loops like any other. Says whether there is one. */
  private joinParentless(fed: readonly Lookups[]): boolean {
    const long = fed.filter(
      ({ probes, oneSite }) => !oneSite && probes.some(({ size }) => size >= THRESHOLDS.outerKeys),
    );
    for (const { children, distinct } of findRepeats(long, this.window, this.loopOf, THRESHOLDS.outerKeys)) {
      if (distinct < THRESHOLDS.outerKeys) continue;
      this.parents.join(children, [children]);
      for (const child of children) this.parentless.add(child);
    }
    return this.parentless.size > 0;
  }

  /** False if a loop that was found since has changed which results could have fed the lookups. */
  private isCurrent(lookups: Lookups): boolean {
    const { parents, window } = this;
    const decision = this.decisions.get(lookups);
    if (!decision) return false;
    const since = decision.parentsMade;
    decision.parentsMade = parents.made.length;
    const isNews = (it: Parent) => isContender(it, lookups, window) && parents.of(it.first, lookups) === it;
    return lookups.members.length === 1 || !parents.made.slice(since).some(isNews);
  }

  private joinResults({ members, oneSite }: Lookups): void {
    if (members.length === 1) return;
    const loops = new Set(members.map(this.loopOf));
    const runs = oneSite ? [members] : [...loops].flatMap((loop) => (loop && isOneParent(loop) ? [loop.children] : []));
    this.parents.join(members, runs);
  }

  /** Adds the evidence that needs all statements to have been explained, outer loops first. */
  private conclude(): Loop[] {
    const loops = [...this.decisions.values()].flatMap((it) => it.loops);
    const standing = loops
      .sort((a, b) => a.first.position - b.first.position)
      .filter((loop) => {
        if (!loop.confidence) return true;
        loop.clues = [...loop.clues, ...interruptions(loop, this.window, this.loopOf, this.parentless)];
        loop.confidence = verdictOn(loop.clues);
        if (!loop.confidence && isRepeated(loop)) this.owners.replace([loop], []);
        return loop.confidence || !isRepeated(loop);
      });
    const whole = joinSites(standing, this.owners);
    for (const loop of whole) {
      loop.outer = this.loopOf(loop.parent.first);
      if (loop.outer && !loop.outer.first.settled) loop.outer.nested.push(loop);
    }
    return whole;
  }
}
