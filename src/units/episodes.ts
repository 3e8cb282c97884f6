import { type Execution, sameTransaction } from '../executions/execution.js';
import { total } from '../executions/lists.js';
import { Lineage } from '../loops/lineage.js';
import { carryOver } from './carry-over.js';
import {
  IDLE_MS,
  MAX_HELD_CELLS,
  MAX_HELD_STATEMENTS,
  MAX_OPEN_TRACES,
  WINDOW_CELLS,
  WINDOW_STATEMENTS,
} from './limits.js';
import { splitIntoUnits, type Unit } from './units.js';
import { Window, type WindowKind } from './window.js';

/** The statements held so far of a trace, a scope, or a database's other traffic. Lineage never crosses two. */
interface Episode<Result> {
  readonly name: string;
  readonly kind: WindowKind;
  readonly scope: string | undefined;
  executions: Execution[];
  cells: number;
  /** A burst's window is full at twice what it carried over, which keeps the work on a long loop linear. */
  carriedStatements: number;
  carriedCells: number;
  end: number;
  /** The judgement of its units as they stand, until the next statement. */
  preview: Result[] | undefined;
}

export interface UnitSink<Result> {
  /** Must be pure: a unit that is still open is judged again as it grows. */
  judge(unit: Unit): Result;
  /** Takes each unit once, when it is over. */
  finish(result: Result): void;
}

/**
 * Gathers statements until their units are over. Only the statements' own times decide that, never the clock or a look
 * at the report, so a capture gives the same findings as the live run.
 */
export class Episodes<Result> {
  private readonly sink: UnitSink<Result>;
  private readonly open = new Map<string, Episode<Result>>();
  /** By connection: an untagged BEGIN that waits to learn its trace, and the last tagged statement. */
  private readonly begun = new Map<number, Execution>();
  private readonly tagged = new Map<number, Execution>();
  private statements = 0;
  private cells = 0;
  private sweptAt = 0;

  constructor(sink: UnitSink<Result>) {
    this.sink = sink;
  }

  add(execution: Execution): void {
    const { connection } = execution.caller;
    const trace = this.traceOf(execution);
    const begin = this.begun.size > 0 ? this.begun.get(connection) : undefined;
    if (begin) {
      this.begun.delete(connection);
      this.hold(begin, trace);
    }
    if (trace === undefined && execution.shape.command?.kind === 'begin') this.begun.set(connection, execution);
    else this.hold(execution, trace);
    if (execution.start - this.sweptAt > IDLE_MS / 2 || this.isOverfull()) this.sweep(execution.start);
  }

  /** How many statements belong to units that are not over. */
  get held(): number {
    return this.statements;
  }

  /** The units that are not over yet, judged as they stand. */
  preview(): Result[] {
    return [...this.open.values()].flatMap((episode) => {
      episode.preview ??= splitIntoUnits(this.lineageOf(episode)).map((unit) => this.sink.judge(unit));
      return episode.preview;
    });
  }

  closeScope(scope: string): void {
    for (const episode of this.open.values()) if (episode.scope === scope) this.finish(episode);
  }

  finishAll(): void {
    for (const begin of this.begun.values()) this.hold(begin, undefined);
    this.begun.clear();
    for (const episode of this.open.values()) this.finish(episode);
  }

  /** Drivers leave BEGIN and COMMIT untagged, so a transaction's statements share the trace of its last tagged one. */
  private traceOf(execution: Execution): string | undefined {
    const { connection } = execution.caller;
    if (execution.tags.trace !== undefined) {
      if (execution.transaction !== 0) this.tagged.set(connection, execution);
      return execution.tags.trace;
    }
    const tagged = this.tagged.size > 0 ? this.tagged.get(connection) : undefined;
    if (!tagged) return undefined;
    const shares = sameTransaction(tagged, execution);
    if (!shares || execution.shape.command?.kind === 'end') this.tagged.delete(connection);
    return shares ? tagged.tags.trace : undefined;
  }

  private hold(execution: Execution, trace: string | undefined): void {
    const { scope, caller } = execution;
    const kind = trace !== undefined ? 'trace' : scope !== undefined ? 'scope' : 'burst';
    // No database's name holds a NUL, so these cannot collide.
    const name = kind === 'burst' ? caller.database : `\0${scope ?? ''}\0${trace ?? ''}`;
    let episode = this.open.get(name);
    if (episode && kind !== 'scope' && execution.start - episode.end > IDLE_MS) {
      this.finish(episode);
      episode = undefined;
    }
    if (!episode) {
      episode = {
        name,
        kind,
        scope,
        executions: [],
        cells: 0,
        carriedStatements: 0,
        carriedCells: 0,
        end: 0,
        preview: undefined,
      };
      this.open.set(name, episode);
    }
    episode.executions.push(execution);
    episode.cells += execution.cells.length;
    episode.end = Math.max(episode.end, execution.end);
    episode.preview = undefined;
    this.statements++;
    this.cells += execution.cells.length;
    const full =
      episode.executions.length >= Math.max(WINDOW_STATEMENTS, 2 * episode.carriedStatements) ||
      episode.cells >= Math.max(WINDOW_CELLS, 2 * episode.carriedCells);
    if (full && kind === 'burst') this.cut(episode);
  }

  private cut(episode: Episode<Result>): void {
    const { finished, carried } = carryOver(this.lineageOf(episode));
    for (const unit of finished) this.sink.finish(this.sink.judge(unit));
    const cells = total(carried, (execution) => execution.cells.length);
    this.statements -= episode.executions.length - carried.length;
    this.cells -= episode.cells - cells;
    Object.assign(episode, { executions: carried, cells, carriedStatements: carried.length, carriedCells: cells });
  }

  private isOverfull(): boolean {
    return this.open.size > MAX_OPEN_TRACES || this.statements > MAX_HELD_STATEMENTS || this.cells > MAX_HELD_CELLS;
  }

  private sweep(now: number): void {
    this.sweptAt = now;
    const overfull = this.isOverfull();
    const roomy = () =>
      this.open.size <= MAX_OPEN_TRACES / 2 &&
      this.statements <= MAX_HELD_STATEMENTS / 2 &&
      this.cells <= MAX_HELD_CELLS / 2;
    for (const episode of [...this.open.values()].sort((a, b) => a.end - b.end)) {
      if ((overfull && !roomy()) || (episode.kind !== 'scope' && now - episode.end > IDLE_MS)) this.finish(episode);
    }
    for (const waiting of [this.begun, this.tagged]) {
      for (const [connection, { end }] of waiting) if (now - end > IDLE_MS) waiting.delete(connection);
    }
  }

  private finish(episode: Episode<Result>): void {
    this.open.delete(episode.name);
    this.statements -= episode.executions.length;
    this.cells -= episode.cells;
    const results = episode.preview ?? splitIntoUnits(this.lineageOf(episode)).map((unit) => this.sink.judge(unit));
    for (const result of results) this.sink.finish(result);
  }

  private lineageOf({ kind, executions }: Episode<Result>): Lineage {
    return new Lineage(new Window(kind, [...executions]));
  }
}
