import { type Execution, roundMs } from '../executions/execution.js';
import type { Shape } from '../sql/shape.js';
import { shownSql } from '../sql/shown.js';
import { MAX_TIMELINE } from './limits.js';
import type { UnitDetail, UnitLoop, UnitStatement } from './views.js';

/** A loop's place is known only when the view is asked for, so it is kept with its call path. */
export interface KeptLoop extends Omit<UnitLoop, 'placeId'> {
  readonly pathKey?: string;
}

export interface KeptStatements extends Pick<UnitDetail, 'shapes' | 'timeline'> {
  readonly loops: readonly KeptLoop[];
}

interface TimelineLoop extends KeptLoop {
  readonly children: readonly Execution[];
}

const FIGURES = 7;

/** A unit's statements, packed: most are never looked at. */
export class Timeline {
  private readonly shapes: Shape[] = [];
  private readonly figures: number[] = [];
  private readonly errors: [number, string][] = [];
  private readonly loops: readonly KeptLoop[];

  constructor(executions: readonly Execution[], loops: readonly TimelineLoop[]) {
    const loopOf =
      loops.length > 0
        ? new Map(loops.flatMap(({ children }, at) => children.slice(0, MAX_TIMELINE).map((it) => [it, at])))
        : undefined;
    const origin = executions[0]?.start ?? 0;
    for (const execution of executions) {
      const { shape, start, durationMs, caller, transaction, rows, error } = execution;
      if (error) this.errors.push([this.length, error.code]);
      this.figures.push(
        start - origin,
        durationMs,
        caller.connection,
        transaction,
        rows,
        loopOf?.get(execution) ?? -1,
        execution.sequence,
      );
      if (this.shapes.push(shape) === MAX_TIMELINE) break;
    }
    this.loops = loops.map(({ title, findingId, pathKey }) => ({ title, findingId, pathKey }));
  }

  get length(): number {
    return this.shapes.length;
  }

  unpack(): KeptStatements {
    const distinct = [...new Map(this.shapes.map((shape) => [shape.id, shape])).values()];
    const indexes = new Map(distinct.map(({ id }, at) => [id, at]));
    const errors = new Map(this.errors);
    const timeline = this.shapes.map(({ id }, at): UnitStatement => {
      const [offset = 0, durationMs = 0, connection = 0, transaction = 0, rows = 0, loop = -1, sequence] =
        this.figures.slice(at * FIGURES, (at + 1) * FIGURES);
      const shape = indexes.get(id) ?? 0;
      return {
        shape,
        offsetMs: roundMs(offset),
        durationMs,
        connection,
        transaction,
        rows,
        sequence,
        loop: loop < 0 ? undefined : loop,
        error: errors.get(at),
      };
    });
    return { shapes: distinct.map(({ id, text }) => ({ id, sql: shownSql(text) })), loops: this.loops, timeline };
  }
}
