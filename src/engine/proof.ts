import { batchingFor } from '../cures/advice.js';
import { clausesOf } from '../cures/clauses.js';
import type { Declined, Explanation, Prover } from '../cures/proof/answers.js';
import { compare, trialOf } from '../cures/proof/compare.js';
import { explainWith, explainWithout, runnableText } from '../cures/proof/explain.js';
import { assertReads } from '../cures/proof/harmless.js';
import { type Bound, exactValues } from '../cures/proof/sample.js';
import { type ReadOnlySession, Refusal } from '../cures/proof/session.js';
import type { Caller } from '../executions/execution.js';
import type { RecentStatement } from '../views/recent.js';
import { sentLists } from '../views/sent-sql.js';
import type { Collector } from './collector.js';
import type { Logins } from './logins.js';
import { readOnly } from './proof-session.js';

const REDACTED = 'With --redact, pgsleuth keeps no values.';

async function orDeclined<Answer>(work: () => Promise<Answer>): Promise<Answer | Declined> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Refusal) return { declined: error.message };
    throw error;
  }
}

/** A value for each placeholder, or undefined if one is not known exactly. A list is whole only in the text that was sent. */
function valuesOf({ execution, sent }: RecentStatement): Bound[] | undefined {
  const { shape, values, args, rows } = execution;
  const lists = sent ? sentLists(execution, sent) : new Map<number, Bound>();
  const others = values?.map((value, slot) => (lists.has(slot) ? null : value));
  return exactValues(shape.text, { values: others, args, rows })?.map((value, slot) => lists.get(slot) ?? value);
}

/** Runs statements on the user's database, when asked and one request at a time. */
export class LiveProver implements Prover {
  private busy = false;

  constructor(
    private readonly collector: Collector,
    private readonly logins: Logins,
    private readonly showValues: boolean,
  ) {}

  async prove(findingId: string) {
    const { findings, ignored } = this.collector.ledger();
    const { helpers } = this.collector.figures;
    const facts = findings.factsOf(findingId, helpers) ?? ignored.factsOf(findingId, helpers);
    const sql = facts?.shapes[0]?.text;
    if (!facts || sql === undefined) return undefined;
    return orDeclined(async () => {
      assertReads(sql);
      const [batching, { sample, links }] = [batchingFor(facts), facts];
      if (!batching) throw new Refusal('This finding has no batched SQL to compare its loop with.');
      if (!this.showValues) throw new Refusal(`${REDACTED} A proof needs those of the loop.`);
      if (!sample) throw new Refusal("This statement's values may be credentials, and are not kept.");
      const trial = trialOf(sql, batching, sample, links[0]?.from ?? []);
      return this.alone(sample.caller, (session) => compare(session, trial, clausesOf(sql).order.length > 0));
    });
  }

  async explainEntry(sequence: number) {
    const statement = this.recent().find(({ execution }) => execution.sequence === sequence);
    return statement && this.explain(statement);
  }

  async explainShape(shapeId: string) {
    const statements = this.recent().filter(({ execution }) => execution.shape.id === shapeId);
    const statement = statements.find(({ execution }) => !execution.error) ?? statements[0];
    if (statement) return this.explain(statement);
    const known = this.collector.figures.shapes.summaries().some(({ id }) => id === shapeId);
    return known
      ? { declined: 'This statement is no longer among the recent ones. Have the app run it again.' }
      : undefined;
  }

  private recent(): RecentStatement[] {
    return this.collector.figures.recent.statements();
  }

  private explain(statement: RecentStatement): Promise<Explanation | Declined> {
    const { shape, caller } = statement.execution;
    return orDeclined(async () => {
      assertReads(shape.text);
      const text = runnableText(shape.text);
      const values = this.showValues ? valuesOf(statement) : undefined;
      const why = this.showValues ? 'One of its values is too long, or was not kept exactly.' : REDACTED;
      return this.alone(caller, (session) =>
        values ? explainWith(session, text, values) : explainWithout(session, text, why),
      );
    });
  }

  private async alone<Answer>(caller: Caller, work: (session: ReadOnlySession) => Promise<Answer>): Promise<Answer> {
    if (this.busy) throw new Refusal('Another proof or EXPLAIN is running. Ask again when it has ended.');
    this.busy = true;
    try {
      return await readOnly(this.logins.for(caller), caller, work);
    } finally {
      this.busy = false;
    }
  }
}
