import type { Execution } from '../executions/execution.js';
import { pushTo, total } from '../executions/lists.js';
import type { Window } from '../units/window.js';
import { Candidates, holdsKeys } from './candidates.js';
import { choose } from './choose.js';
import { interruptions } from './evidence/interruptions.js';
import type { Scene } from './evidence/scene.js';
import { weighInCompany } from './evidence/weigh.js';
import { groupLookups, type Lookups } from './lookups.js';
import { coverage, isHeld, isRepeated, type Loop, type Parent, type Repeat } from './loop.js';
import { isSingleRow, type Offer } from './offers.js';
import { Parents } from './parents.js';
import { findRepeats } from './repeats.js';
import { AT_MOST, THRESHOLDS, verdictOn } from './weights.js';
import { addRepeats, addRestOfSite, joinLevels, joinSites } from './whole.js';

interface Decision {
  /** Absent where no result holds the keys. */
  readonly scene: Scene | undefined;
  readonly loops: readonly Loop[];
  /** How many parents had been made of loops by then. */
  parentsMade: number;
}

const explained = ({ loops }: Decision, only?: 'ordered') =>
  total(loops, (it) =>
    it.confidence && isRepeated(it) && (!only || it.ordered || isHeld(it)) ? it.children.length : 0,
  );

const firstResultOf = ({ parent }: Loop) => parent.first;

/** No other connection's result takes lookups from a whole loop that a transaction or a request holds together. */
const isBeyondDoubt = (loop: Loop) =>
  loop.confidence === 'high' && isHeld(loop) && isRepeated(loop) && coverage(loop) >= THRESHOLDS.all;

/** Which results fed which lookups in a window. */
export class Lineage {
  readonly window: Window;
  /** Those of earlier windows that still bear on this one, and those that are new. */
  readonly past: readonly Loop[];
  readonly loops: readonly Loop[];
  readonly repeats: readonly Repeat[];
  /** True if lookups went unexplained after a result that was too large to remember whole. */
  readonly missesRows: boolean;
  private readonly parents: Parents;
  private readonly decisions = new Map<Lookups, Decision>();
  private readonly lostReadings: Decision[] = [];
  private readonly truncated = new Map<Lookups, Execution>();
  private readonly pastByStatement = new Map<string, Loop[]>();
  private readonly parentless = new Set<Execution>();
  /** By position. */
  private readonly owners: (Loop | undefined)[];

  constructor(window: Window, past: readonly Loop[]) {
    this.window = window;
    this.past = past;
    this.owners = new Array(window.work.length).fill(undefined);
    this.parents = new Parents(window);
    for (const loop of past) {
      this.own(loop);
      pushTo(this.pastByStatement, loop.first.binding.key, loop);
    }
    const groups = groupLookups(window);
    for (const lookups of groups) this.joinResults(lookups);
    const fed = groups.filter((it) => it.probes.length > 0 && it.members.some((m) => !m.settled));
    this.settle(fed);
    if (this.joinParentless(fed)) this.settle(fed);
    this.loops = this.conclude();
    this.repeats = findRepeats(groups, window, this.loopOf);
    this.missesRows = [...this.truncated].some(
      ([{ members }, result]) => members.filter((it) => it.position > result.position && !this.loopOf(it)).length > 1,
    );
  }

  /** The loop or link that an execution is a child of. */
  readonly loopOf = (execution: Execution): Loop | undefined =>
    execution.position < 0 ? undefined : this.owners[execution.position];

  readonly sourceOf = (execution: Execution): Execution | undefined => this.loopOf(execution)?.parent.first;

  /** Every match that was tried, winners and losers. Some come twice. */
  candidates(): Loop[] {
    const all: Loop[] = [];
    for (const { scene } of [...this.lostReadings, ...this.decisions.values()])
      scene?.rivals.forEach((loops) => {
        for (const loop of loops) all.push(loop);
      });
    return all;
  }

  private settle(fed: readonly Lookups[]): void {
    for (let round = 0, changed = true; changed && round < AT_MOST.rounds; round++) {
      changed = false;
      for (const lookups of fed) {
        if (this.isCurrent(lookups)) continue;
        this.decide(lookups);
        this.joinResults(lookups);
        changed = true;
      }
    }
  }

  /** A loop over keys from a cache or a search index has inner loops like any other. Says whether there is one. */
  private joinParentless(fed: readonly Lookups[]): boolean {
    const long = fed.filter(({ members, oneSite }) => !oneSite && members.length >= THRESHOLDS.chunk);
    for (const { children, distinct } of findRepeats(long, this.window, this.loopOf)) {
      if (distinct < THRESHOLDS.chunk) continue;
      this.parents.join(children, [children]);
      for (const child of children) this.parentless.add(child);
    }
    return this.parentless.size > 0;
  }

  /** False if a loop that was found since has changed which results could have fed the lookups. */
  private isCurrent(lookups: Lookups): boolean {
    const { parents } = this;
    const decision = this.decisions.get(lookups);
    if (!decision || decision.scene?.offers.some(({ parent }) => parents.of(parent.first, lookups) !== parent))
      return false;
    const end = (lookups.members.at(-1) as Execution).position;
    const isNews = (parent: Parent) =>
      parent.first.position < end &&
      parents.of(parent.first, lookups) === parent &&
      lookups.runs.some((run) => run.members.length > 1 && holdsKeys(parent, run));
    const since = decision.parentsMade;
    decision.parentsMade = parents.made.length;
    return lookups.members.length === 1 || !parents.made.slice(since).some(isNews);
  }

  /** Some apps keep a connection for a request, and others take one for each statement. The better reading stands. */
  private decide(lookups: Lookups): void {
    for (const loop of this.decisions.get(lookups)?.loops ?? []) this.disown(loop);
    let decision = this.read(lookups, false);
    if (lookups.mayBeSpread(this.loopOf)) {
      for (const loop of decision.loops) if (!isBeyondDoubt(loop)) this.disown(loop);
      const pooled = this.read(lookups, true, decision.loops.filter(isBeyondDoubt));
      for (const loop of pooled.loops) this.disown(loop);
      const busy = pooled.loops.some((loop) => loop.pooled);
      const margin = busy && decision.loops.filter(isRepeated).length > 1 ? THRESHOLDS.poolMargin : 1;
      const [inLanes, inPool] = [explained(decision, 'ordered'), explained(pooled)];
      const hasLinks = inPool >= explained(decision) && pooled.loops.length > decision.loops.length && !busy;
      // A reading that lost may still be under way when the window ends.
      this.lostReadings.push(pooled);
      if (inPool > margin * inLanes || hasLinks) decision = pooled;
      for (const loop of decision.loops) this.own(loop);
    }
    this.decisions.set(lookups, decision);
  }

  /** Lists the results that could have fed one statement's lookups, chooses among them, and weighs the winners. */
  private read(lookups: Lookups, triesPool: boolean, kept: readonly Loop[] = []): Decision {
    const { offers, truncated } = new Candidates(lookups, this.parents, this.window, triesPool);
    const parentsMade = this.parents.made.length;
    if (truncated) this.truncated.set(lookups, truncated);
    if (offers.length === 0) return { scene: undefined, loops: kept, parentsMade };
    const spent = new Set(kept.concat(this.pastByStatement.get(lookups.binding.key) ?? []).map(firstResultOf));
    const scene: Scene = {
      window: this.window,
      lookups,
      offers,
      spent,
      triesPool,
      rivals: new Map(),
      ownerOf: this.loopOf,
      known: undefined,
    };
    const claim = (loop: Loop) => {
      spent.add(loop.parent.first);
      this.own(loop);
    };
    // Rows of a table that refers to itself lead from one to another by luck, so they get only what is left.
    const wanders = ({ parent }: Offer) => parent.binding.key === lookups.binding.key && isSingleRow(parent);
    const fed = choose(
      offers.filter((it) => !wanders(it)),
      scene,
      claim,
    );
    for (const loop of lookups.oneSite ? [] : fed) if (addRepeats(loop, scene)) this.own(loop);
    const chosen = joinLevels([...fed, ...choose(offers.filter(wanders), scene, claim)], scene);
    for (const loop of chosen) this.own(loop);
    for (const loop of chosen) {
      loop.clues = weighInCompany(loop, scene);
      // What a write returned explains a lookup, as in a factory or a job queue, and is never a finding.
      loop.confidence = loop.parent.binding.written.length > 0 ? undefined : verdictOn(loop.clues);
    }
    const stands = (loop: Loop) => loop.confidence || (!isRepeated(loop) && !lookups.oneSite);
    for (const loop of chosen) if (!stands(loop)) this.disown(loop);
    const loops = chosen.filter(stands);
    if (lookups.oneSite) addRestOfSite(loops.filter(isRepeated), scene);
    for (const loop of loops) this.own(loop);
    return { scene, loops: kept.concat(loops), parentsMade };
  }

  private joinResults({ members, oneSite }: Lookups): void {
    if (members.length === 1) return;
    const loops = new Set(members.map(this.loopOf));
    const runs = oneSite ? [members] : [...loops].flatMap((loop) => (loop?.confidence ? [loop.children] : []));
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
        if (!loop.confidence && isRepeated(loop)) this.disown(loop);
        return loop.confidence || !isRepeated(loop);
      });
    const whole = joinSites(standing);
    for (const loop of whole) this.own(loop);
    for (const loop of whole) {
      loop.outer = this.loopOf(loop.parent.first);
      if (loop.outer && !loop.outer.first.settled) loop.outer.nested.push(loop);
    }
    return whole;
  }

  private own(loop: Loop): void {
    for (const { position } of loop.children) this.owners[position] = loop;
  }

  private disown({ children }: Loop): void {
    for (const { position } of children) this.owners[position] = undefined;
  }
}
