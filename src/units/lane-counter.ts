// Numbers the statements of one lane, which gives detection by values a measure of distance that depends neither on the
// clock nor on other connections. A lane is one connection, or all the connections of one trace.
import type { Binding } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import { keyAskedFor } from '../executions/keys.js';
import { memoised } from '../executions/lists.js';
import { coversUniqueKey, typeOf } from '../executions/tables.js';

/**
 * A statement that ran within this many in its lane is taken for part of a loop's body, and does not advance
 * `laneStep`.
 */
const BODY_STATEMENTS = 48;
const MAX_KNOWN_STATEMENTS = 2_000;

/** The condition by which a statement finds a session or a token. */
const credentialOf = memoised(({ conditions, subject }: Binding) =>
  conditions
    .filter(({ table }) => table === subject && /(?:session|token)s?$/i.test(table.name))
    .filter((it) => coversUniqueKey(it.table, [it.column]) && /char|text/.test(typeOf(it)))
    .slice(0, 1),
);

export class LaneCounter {
  private readonly lane: number;
  private readonly lastIndexes = new Map<string, number>();
  private lastList: Execution | undefined;
  private index = 0;
  private step = 0;
  private requestNumber = 0;

  constructor(lane: number) {
    this.lane = lane;
  }

  /** Sets the execution's `lane`, `laneIndex`, `laneStep`, `requestNumber` and `opensRequest`. */
  number(execution: Execution): void {
    const { binding, error, rows } = execution;
    if (binding.subject && !error) {
      if (this.index - (this.lastIndexes.get(binding.key) ?? -Infinity) > BODY_STATEMENTS) this.step++;
      if (this.lastIndexes.size > MAX_KNOWN_STATEMENTS) this.forgetOld();
      this.lastIndexes.set(binding.key, ++this.index);
      execution.opensRequest = this.lane !== 0 && this.checksCredential(execution);
      if (execution.opensRequest) this.requestNumber++;
      if (rows > 1) this.lastList = execution;
    }
    execution.lane = this.lane;
    execution.laneIndex = this.index;
    execution.laneStep = this.step;
    execution.requestNumber = this.requestNumber;
  }

  /**
   * Most apps begin a request by looking up its session or token. It does not count if the last list returned that
   * secret, as that would be a loop over sessions.
   */
  private checksCredential(execution: Execution): boolean {
    if (execution.rows !== 1 || execution.shape.kind !== 'select') return false;
    const secret = keyAskedFor(execution, credentialOf(execution.binding));
    return !Number.isNaN(secret) && !this.lastList?.cells.includes(secret);
  }

  private forgetOld(): void {
    for (const [key, rank] of this.lastIndexes) if (this.index - rank > BODY_STATEMENTS) this.lastIndexes.delete(key);
  }
}
