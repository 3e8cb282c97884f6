import { makeRunnable } from '../batch/runnable.js';
import type { Explanation } from './answers.js';
import { assertContained } from './contained.js';
import { assertReadingPlan } from './harmless.js';
import { indexesFor, planOf, planText } from './plan.js';
import { securityNotes, underPolicies } from './row-security.js';
import type { Bound } from './sample.js';
import { type ReadOnlySession, Refusal, rowsIn } from './session.js';
import { binder, type Runnable } from './statement.js';

/** A shape's text as a statement that Postgres accepts, with each of `keys` standing for one value. */
export function runnableText(sql: string, keys: readonly number[] = []): string {
  try {
    const runnable = makeRunnable(sql, new Set(keys));
    if (runnable) return runnable.source.toString();
  } catch {
    // It is refused below.
  }
  throw new Refusal('A literal in this statement cannot be put back as a parameter, so pgsleuth cannot run it again.');
}

/** Does `work` if running the statements would only read. It is given their tables that have row-level security. */
export async function vetted<Result>(
  session: ReadOnlySession,
  statements: readonly Runnable[],
  work: (secured: readonly string[]) => Promise<Result>,
): Promise<Result> {
  const tables = new Set<string>();
  for (const { text } of statements) for (const table of await assertContained(session, text)) tables.add(table);
  const secured = [...tables];
  return underPolicies(secured, async () => {
    for (const statement of statements) assertReadingPlan(await planOf(session, statement, false));
    return work(secured);
  });
}

/** Runs a statement that has been vetted, for its plan. */
export async function analysed(session: ReadOnlySession, statement: Runnable): Promise<Omit<Explanation, 'notes'>> {
  const plan = await planOf(session, statement, true);
  return { plan: planText(plan), indexes: await indexesFor(session, plan) };
}

export async function explainWith(
  session: ReadOnlySession,
  text: string,
  values: readonly Bound[],
): Promise<Explanation> {
  const statement = binder(text, values)(values);
  return vetted(session, [statement], async (secured) => ({
    ...(await analysed(session, statement)),
    notes: securityNotes(secured),
  }));
}

/** The plan for any values. Nothing runs. `why` says why there are none. */
export async function explainWithout(session: ReadOnlySession, sql: string, why: string): Promise<Explanation> {
  const { text, values } = binder(sql, [])([]);
  const secured = await assertContained(session, text);
  await rowsIn(session, 'SET LOCAL plan_cache_mode = force_generic_plan');
  // Behind a pooler the name outlives this connection, should a failure keep it from being dropped.
  const name = `pgsleuth_${crypto.randomUUID().replaceAll('-', '')}`;
  await rowsIn(session, `PREPARE ${name} AS ${text}`);
  const nulls = values.length > 0 ? `(${values.map(() => 'NULL').join(', ')})` : '';
  const plan = await underPolicies(secured, () =>
    planOf(session, { text: `EXECUTE ${name}${nulls}`, values: [] }, false),
  );
  await rowsIn(session, `DEALLOCATE ${name}`);
  assertReadingPlan(plan);
  return {
    plan: planText(plan),
    indexes: [],
    notes: [`${why} So this is the plan for any values, and its figures are estimates.`, ...securityNotes(secured)],
  };
}
