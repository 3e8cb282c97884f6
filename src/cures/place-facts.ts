import type { Execution } from '../executions/execution.js';
import { isIndexed, type TableColumn, type TableRef, typeOf } from '../executions/tables.js';
import type { Columns, RuleId, SourceLine } from '../rules/finding.js';
import type { Batch, Description, IndexColumn, Occurrence } from '../rules/rule.js';
import type { Shape } from '../sql/shape.js';
import type { Context } from '../statements/context.js';
import type { LoopFacts } from './batched-sql.js';
import type { FindingFacts } from './finding-facts.js';
import { type Sample, sampleOf } from './proof/sample.js';

export interface UniqueKey {
  readonly table: string;
  readonly columns: readonly string[];
}

/** What a cure needs to know of a place, taken from one run of its loop. It is kept, and so holds no execution. */
export interface PlaceFacts extends Omit<FindingFacts, 'orm' | 'traits' | 'batched'> {
  /** The wasteful statement's, then the parent's. */
  readonly shapes: readonly Shape[];
  /** Where each statement of the chain ran and was built, as far as a hook told. Of a long chain, only the ends are known. */
  readonly contexts: readonly Pick<Context, 'stack' | 'built'>[];
  readonly application: string;
  /** The tables of the wasteful statement and of its parent. */
  readonly tables: readonly string[];
  /** The primary and unique keys of those tables, as far as the catalog knows them. */
  readonly uniqueKeys: readonly UniqueKey[];
  readonly batch: (Pick<Batch, 'keys'> & LoopFacts) | undefined;
  /** For a proof. Absent where values are not kept. */
  readonly sample: Sample | undefined;
}

function lineOf(execution: Execution | undefined): SourceLine | undefined {
  const { file, line } = execution?.context?.stack?.frames[0] ?? execution?.tags ?? {};
  return file === undefined ? undefined : { file, line };
}

const uniqueKeysOf = ({ name, info }: TableRef): UniqueKey[] =>
  (info ? [info.primaryKey, ...info.uniqueKeys] : []).flatMap((columns) =>
    columns.length > 0 ? { table: name, columns } : [],
  );

function batchOf({ executions }: Occurrence, { batch, walk, next }: Description): PlaceFacts['batch'] {
  const { binding, shape } = executions[0] as Execution;
  if (!batch) return undefined;
  const columns = binding.written[0]?.info?.columns;
  // With no catalog, only the values show that a write stores arrays.
  const storesArrays = (slot: number) => executions.some(({ args }) => typeof args[slot] === 'object');
  const compared = shape.kind === 'insert' ? [] : binding.conditions.flatMap(({ slots }) => slots);
  const unsure = ({ parameter }: Batch['keys'][number]) =>
    !compared.includes(parameter - 1) && storesArrays(parameter - 1);
  if (!columns && batch.keys.some(unsure)) return undefined;
  if (walk && next === undefined) return undefined;
  const types = Object.fromEntries((columns ?? []).map(({ name, type }) => [name, type]));
  return { ...batch, types, next: walk ? next : undefined };
}

/** The B-tree that would serve a lookup as the statement writes it. None serves LIKE, or an alternative under OR. */
function indexFor({ binding }: Execution, to: Columns | undefined): IndexColumn[] | undefined {
  const usable = binding.filters.filter(({ table, test }) => table.name === to?.table && test !== 'other');
  const index = to?.columns.flatMap((name) => usable.find(({ column }) => column === name) ?? []);
  return index?.length === to?.columns.length ? index?.map(({ column, through }) => ({ column, through })) : undefined;
}

/** Lookups that a loop awaits one by one would reach a DataLoader one by one too. */
const isInResolver = ({ context }: Execution) =>
  context?.runtime === 'node' && context.unit?.kind === 'graphql' && !context.stack?.frames.some(({ loop }) => loop);

export function placeFactsOf(rule: RuleId, occurrence: Occurrence, description: Description): PlaceFacts {
  const { form, links, table, executions, parent } = occurrence;
  const { evidence, batch, root, unmappable, byClock } = description;
  // A row that is read again by its own key leads nowhere.
  const walk = description.walk && form !== 'reload';
  const first = executions[0] as Execution;
  const { conditions, tables } = first.binding;
  const allTables = [...tables, ...(parent?.binding.tables ?? [])];
  const frame = first.context?.stack?.frames[0];
  const keyed = conditions.filter(({ table: { name } }) => name === links[0]?.to.table);
  const isKey = ({ table: { name }, column }: TableColumn) =>
    name === links[0]?.to.table && links[0].to.columns.includes(column);
  const keySlots = keyed.filter(isKey).flatMap(({ slots }) => slots);
  return {
    ...{ rule, form, links, walk, unmappable, byClock },
    index: description.index ?? indexFor(first, links[0]?.to),
    searchesArray: first.binding.keyed.some((it) => isKey(it) && typeOf(it).endsWith(']')),
    identical: form === 'no-lineage' && evidence.repeats === executions.length - 1,
    table: table.name,
    chain: evidence.chain.map(({ sql, table, link }) => ({ sql, table, link })),
    rootSource: lineOf(root ?? (evidence.chain.length > 2 ? undefined : (parent ?? first))),
    parentSource: lineOf(parent),
    source: lineOf(first),
    awaited: frame && frame.awaits === true,
    inResolver: isInResolver(first),
    onlyKeyVaries: batch?.keys.every(({ parameter }) => keySlots.includes(parameter - 1)),
    served: parent !== undefined && keyed.some((it) => isIndexed(it.table, [it.column])),
    association: first.tags.association,
    shapes: parent ? [first.shape, parent.shape] : [first.shape],
    contexts: evidence.chain.map((_, at, { length }) => {
      const execution = [first, parent][length - 1 - at] ?? (at === 0 ? root : undefined);
      return { stack: execution?.context?.stack, built: execution?.context?.built };
    }),
    application: first.caller.application,
    runtime: first.context?.runtime,
    library: first.context?.library,
    tables: allTables.map(({ name }) => name),
    uniqueKeys: allTables.flatMap(uniqueKeysOf),
    batch: batchOf(occurrence, { ...description, walk }),
    sample: batch && first.shape.kind === 'select' ? sampleOf(executions) : undefined,
  };
}
