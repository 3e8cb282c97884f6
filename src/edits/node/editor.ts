// The edit that Node's ORMs share: a loading option on the parent's query, and a read of the association in the loop.
import type { LegFacts, StepFacts } from '../../cures/facts.js';
import type { Form } from '../../rules/finding.js';
import type { Answer, Editor, Loop, Workspace } from '../editor.js';
import type { Change, SourceFile } from '../source-file.js';
import type { SyntaxNode } from '../syntax.js';
import { addOption, type LoadingOption } from './find-options.js';
import { iterationsOver } from './iteration.js';
import { awaitOf, type MethodCall, methodCall, propertiesOf } from './javascript.js';

/** One row's association, as the loop's body may ask for it. */
export interface Lookup {
  readonly row: string;
  readonly leg: LegFacts;
  /** The target's attribute that is searched, and the text of the value that it must have, such as `book.authorId`. */
  readonly field: string | undefined;
  readonly value: string | undefined;
}

/** How one ORM's queries are written. */
export interface Dialect {
  /** Where the options stand among the arguments, if the call is a query for a list of rows. */
  optionsAt(call: MethodCall): number | undefined;
  /** The other options that a query may have. With any besides, loading an association may fail or change the rows. */
  readonly harmless: readonly string[];
  /** `alone` is false if the query loads something else, or another loop's edit may make it. */
  option(leg: LegFacts, query: { quote: string; options: string; alone: boolean }): LoadingOption | undefined;
  /** Whether this method of a row only loads an association. */
  isGetter?(method: string): boolean;
  /** Whether this expression takes the association from the row once that is loaded, and so can stay as it is. */
  usesLoaded?(awaited: SyntaxNode, lookup: Lookup): boolean;
  /** Whether this call asks for the association's rows and for nothing else, so that a read of it can take its place. */
  asksFor?(call: MethodCall, lookup: Lookup): boolean;
  /** True if an association may be mapped as a promise. */
  readonly mayBeLazy?: boolean;
}

const PRELOADABLE: readonly Form[] = ['to-one', 'collection', 'already-loaded', 'same-row'];
const CAUTION = 'Check that no order changes where a query names none, and that the types still fit.';

function queryOf({ frames: [frame] }: StepFacts, file: SourceFile, dialect: Dialect) {
  const queries = (file.root?.onLine(frame?.line, 'call_expression') ?? []).flatMap((node) => {
    const call = methodCall(node);
    const position = call && dialect.optionsAt(call);
    return call && position !== undefined && node.field('function')?.endLine === frame?.line ? { call, position } : [];
  });
  return queries.length === 1 ? queries[0] : undefined;
}

function lookupOf(row: string, leg: LegFacts, { models }: Workspace): Lookup {
  const [owner, target] = [leg.owner, leg.target].map(({ type }) => models.find(({ name }) => name === type));
  const { columns = [], targetColumns = [] } = owner?.associations.find(({ name }) => name === leg.name) ?? {};
  const isDirect = columns.length === 1 && !leg.through && !leg.scoped;
  const [key, field] = isDirect ? [owner?.fields[columns[0] ?? ''], target?.fields[targetColumns[0] ?? '']] : [];
  return { row, leg, field, value: key && `${row}.${key}` };
}

/** What makes one awaited expression use the loaded association. Undefined if it is not the loop's lookup. */
function changesTo(awaited: SyntaxNode, lookup: Lookup, file: SourceFile, dialect: Dialect): Change[] | undefined {
  if (dialect.usesLoaded?.(awaited, lookup)) return [];
  const call = methodCall(awaited);
  if (!call || !dialect.asksFor?.(call, lookup)) return undefined;
  return [file.replace((!dialect.mayBeLazy && awaitOf(awaited)) || awaited, `${lookup.row}.${lookup.leg.name}`)];
}

/** Whether another loop wants another association of the same query. */
function isShared({ steps }: Loop, leg: LegFacts, { loops }: Workspace): boolean {
  const lineOf = (step: StepFacts | undefined) => `${step?.frames[0]?.file}:${step?.frames[0]?.line}`;
  return loops.some(
    (it) => lineOf(it.steps.at(-2)) === lineOf(steps.at(-2)) && it.steps.at(-1)?.paths[0]?.[0]?.name !== leg.name,
  );
}

/** The one association that the loop follows, if loading it ahead gives the same rows. */
function legOf({ steps, form, walk, unmappable, written }: Loop): LegFacts | undefined {
  const { paths = [], lost = [] } = steps.at(-1) ?? {};
  const [leg, another] = paths.flat();
  if (!leg || another || leg.guessed || lost.length > 0 || walk || unmappable) return undefined;
  const isStale = [...leg.owner.tables, ...leg.target.tables].some((table) => written.includes(table));
  // A link table that the unit wrote is not among the tables of either class.
  return PRELOADABLE.includes(form) && !isStale && !(leg.through && written.length > 0) ? leg : undefined;
}

function answerFor(loop: Loop, workspace: Workspace, dialect: Dialect): Answer | undefined {
  const [leg, parent, frame] = [legOf(loop), loop.steps.at(-2), loop.steps.at(-1)?.frames[0]];
  const file = frame && frame.file === parent?.frames[0]?.file ? workspace.project.read(frame.file) : undefined;
  const query = parent && file && queryOf(parent, file, dialect);
  if (!leg || !file || !query) return undefined;

  const options = query.call.args[query.position];
  const properties = propertiesOf(options) ?? new Map<string, SyntaxNode>();
  const alone = parent.clauses.tables.length === 1 && !isShared(loop, leg, workspace);
  const option = dialect.option(leg, { quote: file.quote, options: options?.text ?? '', alone });
  if (!option) return undefined;
  if (properties.get(option.key)?.text.split(/\W+/).includes(leg.name)) {
    const remark = `The query's ${option.key} names ${leg.name} already, and the call in the loop bypasses that.`;
    return { summary: `${remark} Read the loaded rows there.`, options: [] };
  }
  if ([...properties.keys()].some((key) => key !== option.key && !dialect.harmless.includes(key))) return undefined;

  const [only, second] = iterationsOver(query.call.node, (method) => dialect.isGetter?.(method) ?? false).flatMap(
    ({ row, body }) =>
      body.onLine(frame?.line, 'await_expression').map(({ children: [awaited] }) => ({ row, awaited })),
  );
  // Of two calls on one line, nothing tells which sent the statement.
  if (!only?.awaited || second) return undefined;
  const changes = changesTo(only.awaited, lookupOf(only.row, leg, workspace), file, dialect);
  const hint = addOption(file, query.call, query.position, option);
  if (!hint || !changes) return undefined;
  return { proposals: [{ title: option.key, safety: 'review', changes: [hint, ...changes], caution: CAUTION }] };
}

export const editorFor = (dialect: Dialect): Editor => ({
  grammars: ['javascript', 'typescript', 'tsx'],
  edit: (loop, workspace) => answerFor(loop, workspace, dialect),
});
