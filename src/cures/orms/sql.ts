import type { Columns } from '../../rules/finding.js';
import type { IndexColumn } from '../../rules/rule.js';
import { scanSync } from '../../sql/parser.js';
import { quote } from '../../sql/quote.js';
import { clausesOf } from '../clauses.js';
import { type Suggestion, suggest } from '../cookbook.js';
import { IN_RESOLVER } from '../data-loader.js';
import type { FindingFacts } from '../finding-facts.js';
import type { Plan } from '../plans.js';
import { BY_CLOCK, IDENTICAL, keepInWrite, keepLimit, WALK } from '../summaries.js';
import { withJvmLibrary } from './jvm-libraries.js';

/** A name with quotes if it needs them. */
export function identifier(name: string): string {
  const keyword = /^[a-z_][a-z0-9_]*$/.test(name) ? scanSync(name).tokens[0]?.keywordName : 'RESERVED_KEYWORD';
  const reserved = keyword === 'RESERVED_KEYWORD' || keyword === 'TYPE_FUNC_NAME_KEYWORD';
  return reserved ? quote(name) : name;
}

type Index = Pick<Columns, 'schema' | 'table'> & { readonly columns: readonly (string | IndexColumn)[] };

function indexElement(element: string | IndexColumn): string {
  const { column, through } = typeof element === 'string' ? { column: element, through: undefined } : element;
  return through ? `${through}(${identifier(column)})` : identifier(column);
}

export function createIndex({ schema, table, columns }: Index, method = ''): string {
  const name = (schema && schema !== 'public' ? `${identifier(schema)}.` : '') + identifier(table);
  return `CREATE INDEX ON ${name} ${method}(${columns.map(indexElement).join(', ')});`;
}

/** A B-tree finds no element of an array, and refuses a row whose array is long. GIN takes no plain column beside it. */
export function addIndex({ links: [link], searchesArray, index }: FindingFacts): Suggestion[] {
  const columns = searchesArray ? link?.to.columns : index;
  if (link?.to.key !== 'unindexed' || !columns || (searchesArray && columns.length > 1)) return [];
  const statement = createIndex({ ...link.to, columns }, searchesArray ? 'USING gin ' : '');
  const title = `Besides, index the lookup if the table is large (CONCURRENTLY, if it is in use)${
    searchesArray ? '. It serves @> and &&, but not = ANY' : ''
  }`;
  return [{ ...suggest(title, statement), language: 'sql' }];
}

export const batchedOption = ({ batched, walk }: FindingFacts): Suggestion[] =>
  batched
    ? [{ ...suggest(walk ? 'One recursive query' : 'One statement for all keys', batched), language: 'sql' }]
    : [];

/** With no ORM the cure is the loop's own statement, batched. Nothing else would keep all that it says. */
export function sqlPlan(finding: FindingFacts): Plan {
  const writes = ['insert', 'update', 'delete'].includes(finding.form);
  const clauses = clausesOf(finding.chain.at(-1)?.sql ?? '');
  const repeatsLookup = !finding.batched && !finding.walk && !finding.identical && finding.chain.length > 1;
  return {
    suggestions: withJvmLibrary(finding, batchedOption(finding)),
    summary: finding.walk ? WALK : finding.identical ? IDENTICAL : finding.byClock ? BY_CLOCK : undefined,
    remark: finding.inResolver && finding.batched && !writes && !finding.walk ? IN_RESOLVER : undefined,
    warning: writes && !finding.batched ? keepInWrite(clauses) : repeatsLookup ? keepLimit(clauses) : undefined,
  };
}
