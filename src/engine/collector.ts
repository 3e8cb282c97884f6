// Receives all executions and events, live or from a capture, passes them through analysis, and builds the report.
import type { CureFacts } from '../cures/facts.js';
import { Mappings } from '../cures/mappings.js';
import { Cursors } from '../executions/cursors.js';
import { Databases } from '../executions/databases.js';
import { type Execution, roundMs } from '../executions/execution.js';
import { MAX_DATABASES } from '../executions/limits.js';
import type { RunEnd, TrafficEvent, TrafficSink, UnitEnd } from '../executions/traffic.js';
import { Watch } from '../gone/watch.js';
import { cureFactsOf } from '../places/cure-facts.js';
import { Helpers } from '../places/helpers.js';
import { MAX_FINDINGS } from '../places/limits.js';
import { placesOf } from '../places/place.js';
import type { Advising } from '../places/places.js';
import type { Policy } from '../policy/policy.js';
import { ChangingPolicy } from '../report/changed-policy.js';
import { count, noCounts } from '../report/counts.js';
import { Coverage } from '../report/coverage.js';
import { DatabasesUsed } from '../report/databases-used.js';
import { Gaps } from '../report/gaps.js';
import { HookNotices } from '../report/hook-notices.js';
import { MAX_SCOPE_NAMES } from '../report/limits.js';
import { nextBefore } from '../report/next-before.js';
import { type OrmHints, OrmVotes } from '../report/orm-votes.js';
import type { Before, Notice, Report, ScopeResult } from '../report/report.js';
import { Scopes } from '../report/scopes.js';
import { Recent } from '../views/recent.js';
import type { Sent } from '../views/sent-sql.js';
import { ShapeStats } from '../views/shape-stats.js';
import type { RepeatList } from '../why/repeat-list.js';
import { Repeats } from '../why/repeats.js';
import { Analysis } from './analysis.js';
import { judge } from './judge-unit.js';
import type { Judge, Judged } from './judged.js';
import { Ledger } from './ledger.js';

/** All that clearing the report forgets. */
class Figures {
  readonly counts = noCounts();
  readonly ledger: Ledger;
  readonly shapes = new ShapeStats();
  readonly recent = new Recent();
  readonly gaps = new Gaps();
  readonly coverage = new Coverage();
  readonly helpers = new Helpers();
  readonly used = new DatabasesUsed();
  readonly orms: OrmVotes;
  readonly repeats: Repeats | undefined;
  errors = 0;
  connections = 0;
  timeMs = 0;

  constructor(hints: OrmHints, keepsViews: boolean, why: string | undefined) {
    this.repeats = why === undefined ? undefined : new Repeats(why);
    this.ledger = new Ledger(keepsViews);
    this.orms = new OrmVotes(hints);
  }
}

/** Takes traffic through analysis and the rules, and keeps bounded totals of it. */
export class Collector implements TrafficSink {
  readonly hints: OrmHints = new WeakMap();
  readonly scopes = new Scopes();
  readonly mappings = new Mappings();
  databases = new Databases();
  figures: Figures;
  /** How the latest run ended. */
  runEnd: RunEnd | undefined;
  readonly policies: ChangingPolicy;
  private readonly servers = new Map<number, string>();
  private readonly keepsViews: boolean;
  private readonly catalogProblems = new Map<string, string>();
  private readonly hookNotices = new HookNotices();
  private readonly cursors = new Cursors((execution) => this.databases.bind(execution));
  private readonly isLive: boolean;
  private analysis: Analysis;
  private sequence = 0;
  private before: Report['before'];
  private watch: Watch;

  /**
   * Without `keepsViews`, only the report is whole: shapes, the log and timelines stay empty. With `isLive`, slow work is
   * left for `step`, so that reports can be made in between.
   */
  constructor(policy: Policy, { keepsViews = true, isLive = false } = {}) {
    this.policies = new ChangingPolicy(policy);
    this.keepsViews = keepsViews;
    this.isLive = isLive;
    this.analysis = this.newAnalysis();
    this.figures = new Figures(this.hints, this.keepsViews, policy.why);
    this.watch = new Watch(policy.knownPlaces ?? []);
  }

  private get policy(): Policy {
    return this.policies.judging;
  }

  private get advising(): Advising {
    const { rttMs, orm } = this.policy;
    return {
      rttMs,
      mappings: this.mappings,
      ormOf: (facts) => orm ?? this.mappings.ormOf(facts, this.figures.orms.of(facts)),
      hasScopes: () => this.scopes.any,
      helpers: () => this.figures.helpers,
    };
  }

  /** `sent` is for the log view, where that shows values. */
  execution(execution: Execution, sent?: Sent): void {
    const { figures } = this;
    execution.sequence = ++this.sequence;
    count(figures.counts, execution);
    figures.used.note(execution, this.servers);
    figures.timeMs += execution.durationMs;
    if (execution.error) figures.errors++;
    figures.orms.vote(execution);
    try {
      this.databases.follow(execution);
      execution.binding = this.databases.bind(execution);
      execution.scope = this.scopes.claim(execution);
      figures.gaps.note(execution);
      figures.gaps.missedCatalog ||= this.databases.missesCatalog;
      this.databases.missesCatalog = false;
      figures.helpers.note(execution);
      figures.repeats?.note(execution);
      figures.coverage.note(execution, this.scopes.get(execution.scope)?.name);
      this.enter(this.analysis.add(execution.context ? this.cursors.resolve(execution) : execution));
    } catch (error) {
      this.abandon(error);
    }
    if (!this.keepsViews || execution.context?.fromSession) return;
    figures.shapes.add(execution);
    figures.recent.add(execution, sent);
  }

  event(event: TrafficEvent): void {
    if (event.kind === 'connected') this.figures.connections++;
    else if (event.kind === 'disconnected') this.disconnect(event.connection);
    else if (event.kind === 'scope-opened') this.scopes.begin(event.id, event.request);
    else if (event.kind === 'scope-closed') this.closeScope(event.id);
    else if (event.kind === 'models') this.mappings.learn(event.orm, event.tables);
    else if (event.kind === 'server') this.servers.set(event.server, event.name);
    else if (event.kind === 'run-ended') this.runEnd = event;
    else if (event.kind === 'hook-note') this.hookNotices.add(event.note);
    else if (event.kind === 'unit-ended') this.endUnit(event);
    else if (event.kind === 'catalog') {
      this.databases.applySnapshot(event.database, event.snapshot);
      this.catalogProblems.delete(event.database);
    } else if (event.kind === 'no-catalog') {
      if (this.catalogProblems.size < MAX_DATABASES) this.catalogProblems.set(event.database, event.reason);
    } else {
      // A missing write or lookup would mislead the rules, so no loop may span a loss.
      this.guarded(() => this.enter(this.analysis.end()));
      this.lose(event.count, event.reason);
    }
  }

  get hasWork(): boolean {
    return this.analysis.hasWork;
  }

  /** Says that traffic has paused, which leaves time for more work. */
  pause(): void {
    this.analysis.pause();
  }

  /** Does a small part of the work that was put off. */
  step(): void {
    this.guarded(() => this.enter(this.analysis.step()));
  }

  closeScope(id: string): ScopeResult | undefined {
    this.guarded(() => this.enter(this.analysis.end(id)));
    return this.scopes.end(id, this.advising);
  }

  /** The traffic has ended. What follows, from another capture, shares nothing with it. */
  endTraffic(): void {
    this.guarded(() => this.enter(this.analysis.end()));
    for (const id of this.scopes.openIds()) this.closeScope(id);
    this.databases = new Databases();
    this.servers.clear();
  }

  reset(now: number): void {
    this.compareWith(nextBefore(this.report([]), now));
    this.guarded(() => this.enter(this.analysis.end()));
    this.figures = new Figures(this.hints, this.keepsViews, this.policy.why);
    this.policies.settle();
    this.scopes.forgetClosed();
    for (const database of this.catalogProblems.keys())
      if (!this.databases.knows(database)) this.catalogProblems.delete(database);
  }

  compareWith(before: Before | undefined): void {
    this.before = before;
    this.watch = new Watch(before?.places ?? []);
  }

  /** The places that analysis reported and a change of the config has taken away, each with the reason that ignores it. */
  setAside(ledger: Ledger): Map<string, { readonly reason: string | undefined }> {
    if (!this.policies.hasChanged) return new Map();
    const judged = ledger.findings.reported(this.advising);
    const { findings, ignored } = this.policies.apply({ findings: judged, ignored: [] });
    const left = new Set(placesOf(findings).map(({ id }) => id));
    const reasonFor = (findingId: string) => ignored.find(({ id }) => id === findingId)?.reason;
    const places = placesOf(judged).filter(({ id }) => !left.has(id));
    return new Map(places.map(({ id, findingId }) => [id, { reason: reasonFor(findingId) }]));
  }

  /** The units that are over, and those that are not as they stand. */
  ledger(): Ledger {
    return this.figures.ledger.with(this.preview().flatMap(({ units }) => units));
  }

  cureFacts(): CureFacts {
    return cureFactsOf(this.ledger().findings, this.advising);
  }

  why(text: string): RepeatList | undefined {
    // A run that was given one question has kept nothing for another.
    if (this.policy.why && this.policy.why !== text) return undefined;
    const { helpers } = this.figures;
    const repeats = this.figures.repeats?.copy();
    for (const unit of this.preview().flatMap(({ units }) => units))
      repeats?.add(unit.repeats ?? [], unit.summary.label);
    return repeats?.about(text, this.ledger().findings.placeIds(helpers), helpers);
  }

  /** `notices` are those that only the caller knows of. */
  report(notices: readonly Notice[]): Report {
    const ledger = this.ledger();
    const { counts, gaps, errors, connections, timeMs, orms } = this.figures;
    const { findings, ignored } = this.policies.apply({
      findings: ledger.findings.reported(this.advising),
      ignored: ledger.findings.ignored(this.advising),
    });
    const groups = ledger.groups();
    const exceeded = [
      ledger.findings.overflowed && `${MAX_FINDINGS} findings`,
      this.scopes.overflowed && `${MAX_SCOPE_NAMES} scope names`,
    ].flatMap((limit): Notice[] =>
      limit ? [{ kind: 'limit-reached', message: `Only the first ${limit} are reported.` }] : [],
    );
    exceeded.push(...gaps.limitNotices(this.preview().some(({ missesRows }) => missesRows)));
    const units = groups.units.declared.units + groups.units.inferred.units;
    return {
      version: 1,
      complete:
        gaps.dropped === 0 && exceeded.length === 0 && !notices.some(({ kind }) => kind === 'capture-cut-short'),
      totals: {
        ...counts,
        dropped: gaps.dropped,
        unparsed: gaps.unparsed,
        errors,
        connections,
        units,
        timeMs: roundMs(timeMs),
      },
      databases: this.figures.used.list(),
      findings,
      ignored,
      rules: gaps.ruleStatuses(this.policy, findings),
      notices: [...notices, ...gaps.notices(this.catalogProblems), ...this.hookNotices.notices(), ...exceeded],
      orm: this.policy.orm ?? this.mappings.overall(orms.overall()),
      ...groups,
      ...this.figures.coverage.summary(this.scopes.summaries(), ledger.reruns.outcomes(this.hookNotices.sawAll)),
      before: this.before,
    };
  }

  private newAnalysis(): Analysis {
    const judgeUnit: Judge = (unit) => {
      const { policy, watch, keepsViews } = this;
      return judge(unit, this.scopes.get(unit.first.scope)?.name, { policy, watch, keepsViews });
    };
    return new Analysis(judgeUnit, { isLive: this.isLive });
  }

  private preview(): Judged[] {
    return this.guarded(() => this.analysis.preview()) ?? [];
  }

  private enter(finished: readonly Judged[]): void {
    const { ledger, gaps, repeats } = this.figures;
    for (const { units, missesRows } of finished) {
      gaps.missedRows ||= missesRows;
      for (const unit of units) {
        ledger.add(unit);
        repeats?.add(unit.repeats ?? [], unit.summary.label);
        const scope = this.scopes.get(unit.scopeId);
        if (scope) for (const occurrence of unit.occurrences) scope.findings.add(occurrence);
      }
    }
    gaps.cutUnits ||= this.analysis.openUnits.wasCut;
    this.analysis.openUnits.wasCut = false;
  }

  private endUnit(end: UnitEnd): void {
    this.guarded(() => this.enter(this.analysis.endUnit(end)));
    const sentSql = this.figures.coverage.end(end);
    this.figures.ledger.reruns.end(end, sentSql, this.watch);
  }

  private disconnect(connection: number): void {
    this.databases.uncommitted.rollBack(connection);
    this.analysis.openUnits.disconnect(connection);
  }

  private lose(count: number, reason: string): void {
    this.figures.gaps.lose(count, reason);
    this.scopes.markIncomplete();
  }

  private guarded<Result>(analyse: () => Result): Result | undefined {
    try {
      return analyse();
    } catch (error) {
      this.abandon(error);
      return undefined;
    }
  }

  /** A fault in analysis costs the statements that it held, and says so. */
  private abandon(error: unknown): void {
    this.lose(Math.max(1, this.analysis.openUnits.held), faultOf(error));
    this.analysis = this.newAnalysis();
  }
}

/** Names a fault of pgsleuth's own by its place in the code. Its message is left out, as it might quote a value. */
export function faultOf(error: unknown): string {
  const place = error instanceof Error ? /[\w-]+\.js:\d+/.exec(error.stack ?? '')?.[0] : undefined;
  return `a fault in pgsleuth (${error instanceof Error ? error.name : 'error'}${place ? ` at ${place}` : ''})`;
}
