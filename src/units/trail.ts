import type { Binding } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import { keyAskedFor } from '../executions/keys.js';
import { remembered } from '../executions/lists.js';
import { coversUniqueKey, typeOf } from '../executions/tables.js';

/** A statement that ran this recently in its lane is taken for the body of a loop, and adds no distance. */
const BODY_STATEMENTS = 48;
const MAX_KNOWN_STATEMENTS = 2_000;

/** An execution, and how far along its lane it came. None of this depends on the clock, or on other lanes. */
export interface Held {
  readonly execution: Execution;
  /** Its connection; or 0 for all, where the statements are known to be one piece of work. */
  readonly lane: number;
  /** How many statements on the app's tables came before it, and how many of those were no repeats. */
  readonly rank: number;
  readonly step: number;
  /** How many requests the lane has been seen to begin. */
  readonly visit: number;
  readonly opensVisit: boolean;
  /** True once it has been judged. It is then held only as the past of others. */
  settled: boolean;
}

const credentials = new WeakMap<Binding, Binding['conditions']>();

/** The condition by which a statement finds a session or a token. */
const credentialOf = (binding: Binding) =>
  remembered(credentials, binding, () =>
    binding.conditions
      .filter(({ table }) => table === binding.subject && /(?:session|token)s?$/i.test(table.name))
      .filter((it) => coversUniqueKey(it.table, [it.column]) && /char|text/.test(typeOf(it)))
      .slice(0, 1),
  );

/** Counts the statements of one lane. */
export class Trail {
  private readonly lane: number;
  private readonly lastRanks = new Map<string, number>();
  private lastList: Execution | undefined;
  private rank = 0;
  private step = 0;
  private visit = 0;

  constructor(lane: number) {
    this.lane = lane;
  }

  enter(execution: Execution): Held {
    const { binding, error, rows } = execution;
    let opensVisit = false;
    if (binding.subject && !error) {
      if (this.rank - (this.lastRanks.get(binding.key) ?? -Infinity) > BODY_STATEMENTS) this.step++;
      if (this.lastRanks.size > MAX_KNOWN_STATEMENTS) this.forgetOld();
      this.lastRanks.set(binding.key, ++this.rank);
      opensVisit = this.lane !== 0 && this.checksCredential(execution);
      if (opensVisit) this.visit++;
      if (rows > 1) this.lastList = execution;
    }
    const { lane, rank, step, visit } = this;
    return { execution, lane, rank, step, visit, opensVisit, settled: false };
  }

  /** Most apps open a request by finding its session or token, with a secret that no list has just returned. */
  private checksCredential(execution: Execution): boolean {
    if (execution.rows !== 1 || execution.shape.kind !== 'select') return false;
    const secret = keyAskedFor(execution, credentialOf(execution.binding));
    return !Number.isNaN(secret) && !this.lastList?.cells.includes(secret);
  }

  private forgetOld(): void {
    for (const [key, rank] of this.lastRanks) if (this.rank - rank > BODY_STATEMENTS) this.lastRanks.delete(key);
  }
}
