import { timeOf } from './describe.js';
import { counted } from './figures.js';
import type { Rule, Runs } from './rule.js';
import { byCallPath, mostRows, savedByLimit, statementOccurrence } from './statement-occurrence.js';

/** The wire shows only a join with no limit. That a page was wanted is known from the ORM's own word, through a hook. */
function inStatement(runs: Runs) {
  const { shape, binding } = runs[0];
  const table = binding.tables[0];
  if (!table || shape.kind !== 'select' || !runs.some(({ context }) => context?.pagedInMemory)) return undefined;
  return byCallPath(runs.filter(({ context }) => context?.pagedInMemory)).map((executions) =>
    statementOccurrence(executions, {
      ...{ kind: 'paged', form: 'paged-fetch', table, key: [], confidence: 'high' },
      measure: mostRows(executions),
      saved: savedByLimit(executions),
      describe: () => ({
        message: `a query for one page of ${table.name} had no limit and returned ${counted(mostRows(executions), 'row')}, ${timeOf(executions)}; Hibernate took the page from them in memory`,
        reasons: ['Hibernate said that it applies the limit in memory, because the query fetches a collection.'],
      }),
    }),
  );
}

export const pagedInMemory: Rule = {
  id: 'paged-in-memory',
  precedence: 60,
  purpose: 'Pages that Hibernate takes from a whole result in memory',
  withoutCatalog: { state: 'limited', reason: 'It cannot tell tables of one name in two schemas apart.' },
  inStatement,
};
