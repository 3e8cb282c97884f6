// Finds the loops in traffic that no hook describes, from the values alone. It clusters each statement's lookups
// (clusters.ts), gives each cluster's lookups their parents (decide.ts), and looks for repeats among the rest
// (repeats.ts). This folder is the only place with scores.
import type { Execution } from '../executions/execution.js';
import { type Confidence, type Dismissal, type FoundLoops, nest, type Waste } from '../loops/loop.js';
import type { Window } from '../units/window.js';
import { Assignments } from './assignments.js';
import { type Cluster, groupLookups } from './clusters.js';
import { confidenceIn } from './confidence.js';
import { type Decision, decide, type KeepsCandidate } from './decide.js';
import { dismissalsAmong } from './dismissals.js';
import { interruptions } from './evidence/interruptions.js';
import { isContender, Parents } from './parents.js';
import { reasonsFor } from './reasons.js';
import { findRepeats } from './repeats.js';
import { isRepeated, type LoopOf, type Parent, type ScoredLoop, type ScoredRepeat } from './scored-loop.js';
import type { Steps } from './steps.js';
import { AT_MOST, confidenceFrom, THRESHOLDS } from './weights.js';

/**
 * Whether a loop's results count as one parent. They do not if it only reads the same list again: each is then a parent
 * by itself.
 */
const isOneParent = ({ confidence, distinct, executions }: ScoredLoop) =>
  confidence && (distinct > 1 || executions.some(({ rows }) => rows === 1));

export class ValueLoops implements FoundLoops {
  readonly window: Window;
  /** The loops of earlier windows that still matter to this one. */
  readonly past: readonly ScoredLoop[];
  loops: readonly ScoredLoop[] = [];
  repeats: readonly ScoredRepeat[] = [];
  /** True if lookups went unexplained after a result that was too large to remember whole. */
  missesRows = false;
  /** The loop or link that a lookup belongs to. */
  readonly loopOf: LoopOf;
  private readonly parents: Parents;
  private readonly decisions = new Map<Cluster, Decision>();
  private readonly parentless = new Set<Execution>();
  private readonly assignments: Assignments;
  /** These two are computed only when a unit is asked for its dismissed repeats. */
  private inRepeats: ReadonlySet<Execution> | undefined;
  private tried: ReadonlyMap<Execution, ScoredLoop> | undefined;

  private constructor(window: Window, past: readonly ScoredLoop[]) {
    this.window = window;
    this.past = past;
    this.assignments = new Assignments(window, past);
    this.loopOf = this.assignments.of;
    this.parents = new Parents(window);
  }

  static *find(window: Window, past: readonly ScoredLoop[], keeps: KeepsCandidate): Steps<ValueLoops> {
    const found = new ValueLoops(window, past);
    yield* found.search(keeps);
    return found;
  }

  private *search(keeps: KeepsCandidate): Steps<void> {
    const { window } = this;
    yield;
    const groups = groupLookups(window);
    for (const lookups of groups) this.joinResults(lookups);
    const keyed = groups.filter((it) => it.searchIndexes.length > 0 && it.executions.some((m) => !m.settled));
    yield* this.settle(keyed, keeps);
    if (this.joinParentless(keyed)) yield* this.settle(keyed, keeps);
    this.loops = this.conclude();
    yield;
    // Outside a trace, two lookups with no parent never score enough for a finding.
    this.repeats = findRepeats(groups, window, this.loopOf, window.traced ? 2 : 3);
    this.missesRows = [...this.decisions].some(
      ([{ executions }, { truncated }]) =>
        truncated && executions.filter((it) => it.position > truncated.position && !this.loopOf(it)).length > 1,
    );
  }

  confidenceOf(loop: ScoredLoop | ScoredRepeat, waste: Waste): Confidence | undefined {
    return 'parent' in loop ? confidenceIn(loop, waste, this.window) : loop.confidence;
  }

  reasonsFor(loop: ScoredLoop | ScoredRepeat): string[] {
    return reasonsFor(loop);
  }

  dismissed(executions: readonly Execution[]): Dismissal[] {
    this.inRepeats ??= new Set(this.repeats.flatMap(({ executions }) => executions));
    const isInLoop = (it: Execution) =>
      this.inRepeats?.has(it) || (isRepeated(this.loopOf(it)) && this.loopOf(it)?.confidence);
    const tried = () =>
      (this.tried ??= new Map(
        this.candidates('chosen')
          .filter(isRepeated)
          .map((it) => [it.first, it]),
      ));
    return dismissalsAmong(
      executions.filter((it) => it.position >= 0 && it.shape.query && !isInLoop(it)),
      tried,
    );
  }

  /** The candidate loops that were tried and kept, or those that were chosen. Some are listed twice. */
  candidates(which: 'tried' | 'chosen' = 'tried'): ScoredLoop[] {
    return [...this.decisions.values()].flatMap((decision) => decision[which]);
  }

  /** Decides each cluster, and repeats while a newly found outer loop gives some cluster a new possible parent. */
  private *settle(keyed: readonly Cluster[], keeps: KeepsCandidate): Steps<void> {
    for (let round = 0, changed = true; changed && round < AT_MOST.rounds; round++) {
      changed = false;
      for (const lookups of keyed) {
        if (this.isCurrent(lookups)) continue;
        this.assignments.replace(this.decisions.get(lookups)?.loops ?? [], []);
        this.decisions.set(lookups, decide(lookups, this.window, this.parents, this.assignments, keeps));
        this.joinResults(lookups);
        changed = true;
        yield;
      }
    }
  }

  /**
   * Makes a parent of each long loop that has none itself, such as one over keys from a cache, so that its inner loops
   * are found. Returns whether there was any.
   */
  private joinParentless(keyed: readonly Cluster[]): boolean {
    const long = keyed.filter(({ searchIndexes }) => searchIndexes.some(({ size }) => size >= THRESHOLDS.outerKeys));
    for (const { executions, distinct } of findRepeats(long, this.window, this.loopOf, THRESHOLDS.outerKeys)) {
      if (distinct < THRESHOLDS.outerKeys) continue;
      this.parents.join(executions, [executions]);
      for (const lookup of executions) this.parentless.add(lookup);
    }
    return this.parentless.size > 0;
  }

  /** Whether a cluster's decision still stands. It does not if a loop found since then may hold its keys. */
  private isCurrent(lookups: Cluster): boolean {
    const { parents, window } = this;
    const decision = this.decisions.get(lookups);
    if (!decision) return false;
    const since = decision.parentsMade;
    decision.parentsMade = parents.made.length;
    const isNewRival = (it: Parent) => isContender(it, lookups, window) && parents.of(it.first, lookups) === it;
    return lookups.executions.length === 1 || !parents.made.slice(since).some(isNewRival);
  }

  /** Makes one parent of the results of each of a cluster's loops. */
  private joinResults({ executions }: Cluster): void {
    if (executions.length === 1) return;
    const loops = new Set(executions.map(this.loopOf));
    const runs = [...loops].flatMap((loop) => (loop && isOneParent(loop) ? [loop.executions] : []));
    this.parents.join(executions, runs);
  }

  /**
   * Adds the evidence that needs every cluster to be decided, to outer loops first, and drops the loops that then score
   * too low.
   */
  private conclude(): ScoredLoop[] {
    const loops = [...this.decisions.values()].flatMap((it) => it.loops);
    const standing = loops
      .sort((a, b) => a.first.position - b.first.position)
      .filter((loop) => {
        if (!loop.confidence) return true;
        loop.evidence = [...loop.evidence, ...interruptions(loop, this.window, this.loopOf, this.parentless)];
        loop.confidence = confidenceFrom(loop.evidence);
        if (!loop.confidence && isRepeated(loop)) this.assignments.replace([loop], []);
        return loop.confidence || !isRepeated(loop);
      });
    nest(standing, this.loopOf);
    return standing;
  }
}
