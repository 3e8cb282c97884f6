// Finds the loops in traffic that a hook describes: one call path sends one statement several times in one unit.
import type { Execution } from '../executions/execution.js';
import { listAskedFor, parameterHash } from '../executions/keys.js';
import { firstWhere, pushTo, total } from '../executions/lists.js';
import {
  type Confidence,
  type Dismissal,
  type FoundLoops,
  followsOtherColumn,
  keyOf,
  type Loop,
  nest,
  type Repeat,
  type Waste,
} from '../loops/loop.js';
import { type Explanation, explain, explainOne } from '../parent/explain.js';
import { type Parent, parentOf } from '../parent/parent.js';
import type { Origin } from '../statements/context.js';
import type { Window } from '../units/window.js';
import { byStatementAndPath, fullestOf } from './call-paths.js';
import { callsBackForEachRow, repeatingCallerOf, splitIntoCalls } from './callers.js';
import { confidenceIn, fewestReported } from './confidence.js';
import {
  isChunked,
  isDriverBatch,
  isOncePerBatch,
  isOncePerJob,
  isOncePerSchemaChange,
  isPaging,
  isPolling,
  isRetry,
  pollsQueue,
} from './exceptions.js';
import { isReadResult, parentsAmong } from './parents.js';
import { DISMISSALS, reasonsFor } from './reasons.js';

type Executions = readonly Execution[];

/** How many call paths before a loop's end are searched for its parent, and how many statements for a single lookup's. */
const PARENT_REACH = 400;
const ROW_REACH = 4;

const isRead = ([first]: Executions) => first?.shape.kind === 'select';

/** A cursor's further rows belong to the statement that opened it. What an earlier window has reported is only a parent. */
const isCounted = ({ continuesCursor, reported }: Execution) => !continuesCursor && !reported;

/** Lists that a parent's rows hold are no chunks, and a bound that each row gives turns no page. */
const isForEachRow = (run: Executions, explanation: Explanation | undefined) =>
  explanation !== undefined && run.length >= total(explanation.parent.results, ({ rows }) => rows) / 2;

export class CallSiteLoops implements FoundLoops {
  readonly loops: Loop[] = [];
  readonly repeats: Repeat[] = [];
  /** A loop stands without its parent, so no row that was forgotten hides one. */
  readonly missesRows = false;
  /** The executions of each statement from each call path, in the order in which they began. */
  readonly paths: readonly Executions[];
  private readonly byStatement: readonly (readonly Executions[])[];
  private readonly dismissals: Dismissal[] = [];
  private readonly owners = new Map<Execution, Loop>();
  /** How often one call path sent each loop's statement. */
  private readonly times = new Map<Loop | Repeat, number>();
  private readonly doubted = new Set<Loop | Repeat>();
  private parents: Parent[] | undefined;
  private readonly loopsByParent = new Map<Execution, Loop[]>();

  constructor(readonly window: Window) {
    this.byStatement = byStatementAndPath(window.queries.filter(({ shape }) => shape.query));
    this.paths = this.byStatement.flat().sort(([a], [b]) => (a?.position ?? 0) - (b?.position ?? 0));
    const runs = this.paths.map((path) => (path.every(isCounted) ? path : path.filter(isCounted)));
    const repeated = runs.filter(({ length }) => length > 1);
    const explained = repeated.map((run) => ({ run, explanation: this.explain(run) }));
    const batches = explained
      .filter(({ run, explanation }) => !isForEachRow(run, explanation) && (isPaging(run) || isChunked(run, window)))
      .map(({ run }) => run);
    const queues = repeated.filter(pollsQueue);
    for (const { run, explanation } of explained) {
      const reason = this.exceptionFor(run, explanation, batches, queues);
      if (reason) this.dismissals.push({ executions: run, reason });
      else this.judge(run, explanation);
    }
    for (const [single, second] of runs) if (single && !second && isRead([single])) this.link(single);
    nest(this.loops, this.loopOf);
  }

  readonly loopOf = (execution: Execution) => this.owners.get(execution);

  confidenceOf(loop: Loop | Repeat, waste: Waste): Confidence | undefined {
    const confidence = confidenceIn(loop, this.times.get(loop) ?? 0, waste, this.window);
    return confidence && this.doubted.has(loop) ? 'medium' : confidence;
  }

  reasonsFor(loop: Loop | Repeat): string[] {
    return reasonsFor(loop, this.window.kind, this.doubted.has(loop));
  }

  dismissed(executions: Executions): Dismissal[] {
    const scattered = this.byStatement
      .map((paths) => paths.filter(({ length }) => length === 1).flat())
      .filter(({ length }) => length > 1)
      .map((run) => ({ executions: run, reason: DISMISSALS.differentPaths }));
    const all = [...this.dismissals, ...scattered];
    const own = new Set(all.length > 0 ? executions : []);
    return all.filter((it) => own.has(it.executions[0] as Execution));
  }

  private exceptionFor(
    run: Executions,
    explanation: Explanation | undefined,
    batches: readonly Executions[],
    queues: readonly Executions[],
  ): string | undefined {
    if (isDriverBatch(run)) return DISMISSALS.driverBatch;
    if (batches.includes(run)) return isPaging(run) ? DISMISSALS.paging : DISMISSALS.chunks;
    if (batches.some((it) => isOncePerBatch(run, it, explanation?.parent.results.at(-1))))
      return DISMISSALS.oncePerBatch;
    if (isRetry(run, this.window)) return DISMISSALS.retry;
    if (isPolling(run, this.window)) return DISMISSALS.polling;
    if (queues.some((it) => isOncePerJob(run, it))) return DISMISSALS.oncePerJob;
    return run.length < fewestReported(isRead(run)) ? DISMISSALS.fewWrites : undefined;
  }

  /** Decides whose loop a run is, and how many loops. */
  private judge(run: Executions, explanation: Explanation | undefined): void {
    const { origin = 'app', stack } = fullestOf(run).context ?? {};
    if (!stack?.frames.length && !explanation) {
      this.dismissals.push({ executions: run, reason: DISMISSALS.noCallPath });
      return;
    }
    if (origin === 'app' && this.window.kind !== 'request' && isOncePerSchemaChange(run, this.window)) {
      this.add(run, explanation, 'migration');
      return;
    }
    const caller = repeatingCallerOf(run);
    const calls = caller ? splitIntoCalls(run, caller, explanation) : [run];
    const loops = calls.filter(({ length }) => length >= fewestReported(isRead(run)));
    for (const call of loops) this.add(call, call === run ? explanation : this.narrow(explanation, call), origin);
    if (loops.length > 0) return;
    if (caller?.kind === 'test') this.add(run, explanation, 'test');
    else if (explanation && callsBackForEachRow(run, explanation)) this.doubted.add(this.add(run, explanation, origin));
    else this.dismissals.push({ executions: run, reason: DISMISSALS.separateCalls });
  }

  /** Leaves a parent with the one result that fed a call. */
  private narrow(explanation: Explanation | undefined, call: Executions): Explanation | undefined {
    const [from, to] = [call[0], call.at(-1)].map((it) => explanation?.resultOf(it as Execution));
    return explanation && from && from === to ? { ...explanation, parent: parentOf([from]) } : explanation;
  }

  private add(run: Executions, explanation: Explanation | undefined, origin: Origin): Loop | Repeat {
    const found = explanation ? this.addLoop(run, explanation, origin) : this.addRepeat(run, origin);
    this.times.set(found, Math.max(run.length, this.times.get(found) ?? 0));
    return found;
  }

  private addRepeat(run: Executions, origin: Origin): Repeat {
    const [first, last] = [run[0] as Execution, run.at(-1) as Execution];
    const distinct = new Set(run.map(parameterHash)).size;
    const key = keyOf(run.filter(({ shape }) => shape.id === first.shape.id));
    const repeat = { executions: run, first, last, distinct, origin, key };
    this.repeats.push(repeat);
    return repeat;
  }

  private addLoop(
    run: Executions,
    { parent, association, keySources, walk, steps }: Explanation,
    origin: Origin,
  ): Loop {
    const [first, last] = [run[0] as Execution, run.at(-1) as Execution];
    // biome-ignore format: two lines read better than twelve
    const own: Loop = { executions: run, first, last, distinct: 0, origin, parent, association, keySources, walk, steps, outer: undefined, nested: [] };
    // Two lines that follow two references of one row have one cause, as they have when seen without hooks.
    const loop =
      (run.length > 1 &&
        association.keySources.length > 1 &&
        this.loopsByParent.get(parent.first)?.find((it) => followsOtherColumn(it, own))) ||
      own;
    if (loop === own) {
      this.loops.push(own);
      pushTo(this.loopsByParent, parent.first, own);
    } else {
      loop.keySources = association.keySources.filter((it) => loop.keySources.includes(it) || keySources.includes(it));
      loop.executions = [...loop.executions, ...run].sort((a, b) => a.position - b.position);
      loop.last = loop.executions.at(-1) as Execution;
    }
    loop.distinct = new Set(loop.executions.map((it) => listAskedFor(it, association.to))).size;
    for (const execution of run) this.owners.set(execution, loop);
    return loop;
  }

  /** A single lookup may still be needless, as where its parent had joined the row. */
  private link(lookup: Execution): void {
    if (lookup.rows !== 1 || lookup.binding.conditions.length === 0) return;
    const before = this.window.queries.slice(Math.max(0, lookup.position - ROW_REACH), lookup.position);
    const explanation = explainOne(lookup, before.filter(isReadResult).reverse(), this.window);
    if (explanation) this.add([lookup], explanation, lookup.context?.origin ?? 'app');
  }

  private explain(run: Executions): Explanation | undefined {
    const [first, last] = [run[0] as Execution, run.at(-1) as Execution];
    // Lists of different lengths have their keys in different placeholders.
    if (run.some(({ binding }) => binding.key !== first.binding.key)) return undefined;
    this.parents ??= parentsAmong(this.paths).sort((a, b) => a.first.position - b.first.position);
    const own = new Set(run);
    const end = firstWhere(this.parents, (it) => it.first.position >= last.position);
    const near = this.parents.slice(Math.max(0, end - PARENT_REACH - run.length), end);
    return explain(run, near.filter((it) => !own.has(it.first)).slice(-PARENT_REACH), this.window);
  }
}
