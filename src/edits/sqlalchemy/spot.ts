// Finds where a statement's query can take a loader option, from the lines that ran it.
import type { StepFacts } from '../../cures/facts.js';
import type { Model } from '../../executions/models.js';
import { isTestFile } from '../../executions/origin.js';
import type { Frame } from '../../statements/context.js';
import type { Workspace } from '../editor.js';
import { loads, modelNamed } from '../hints.js';
import type { Project } from '../project.js';
import {
  argumentsOf,
  calleeOf,
  chainOf,
  type Found,
  functionAround,
  nameOf,
  ownNodes,
  PYTHON,
  scopeOf,
  valuesOf,
  wholeChain,
} from '../python.js';
import type { Change } from '../source-file.js';
import type { SyntaxNode } from '../syntax.js';
import { type Query, queryOf } from './queries.js';

export interface Spot extends Found {
  readonly query: Query;
  add(options: readonly string[]): Change;
}

/** The methods of a Query that give instances. */
const RUNNING = ['all', 'first', 'one', 'one_or_none', 'first_or_404', 'one_or_404', 'paginate', '[]'];

/** How many frames out from the statement a query is looked for. */
const MAX_FRAMES = 4;

/** The expressions of the statement on a frame's line. Of a `for` or an `if`, those are its head's. */
export function statementAt(project: Project, frame: Frame | undefined): Found[] {
  const file = frame && PYTHON.test(frame.file) ? project.read(frame.file) : undefined;
  const body = file?.root?.onLine(frame?.line, 'block', 'module').at(-1);
  const line = frame?.line ?? 0;
  const statement = body?.children.find((it) => it.line <= line && line <= it.endLine);
  if (!file || !statement || /definition$/.test(statement.type)) return [];
  const clause = statement.onLine(line, 'elif_clause').at(-1) ?? statement;
  const head = clause.children.filter(({ type }) => type !== 'block' && !/^(?:el|ex|fin)\w+_clause$/.test(type));
  return head.map((node) => ({ file, node }));
}

/** Adds to the chain's own `.options()`, or else adds that call, on a line of its own if the others are. */
function addOptions({ file, node }: Found, options: readonly string[]): Change {
  const { links } = chainOf(node);
  const last = links.findLast(({ name }) => name === 'options')?.args?.at(-1);
  if (last) return file.insertList(last.end, ', ', options, '');
  const line = links.at(-1)?.node.field('function')?.field('attribute')?.line ?? node.line;
  const isLaidOut = line > node.line && /^\s*\./.test(file.lineText(line)) && !file.lineText(line - 1).endsWith('\\');
  return file.insertList(node.end, `${isLaidOut ? `\n${file.indentOf(line)}` : ''}.options(`, options, ')');
}

/** What a function's variable is set to, if that is its only value and this is its only use. */
function definitionOf(node: SyntaxNode): SyntaxNode {
  const scope = functionAround(node);
  const [value] = scope && node.type === 'identifier' ? valuesOf(node.text, scope) : [];
  const isUse = ({ text, role }: SyntaxNode) => text === node.text && role !== 'attribute' && role !== 'name';
  if (!value || scope?.all('identifier').filter(isUse).length !== 2) return node;
  const { root, links } = chainOf(value);
  return links.at(-1)?.node ?? root;
}

/** The queries that a statement runs or passes on, without those that are parts of others. */
function queriesIn(statement: readonly Found[], workspace: Workspace): Spot[] {
  const spots: Spot[] = [];
  for (const { file, node: part } of statement) {
    for (const whole of part.all('call', 'identifier', 'attribute', 'subscript')) {
      const isName = ['attribute', 'name', 'left'].includes(whole.role ?? '');
      if (isName || wholeChain(whole) !== whole) continue;
      const running = chainOf(whole).links.find(({ name }) => RUNNING.includes(name));
      const node = running?.receiver ?? whole;
      const isUsed =
        running || /^(?:argument_list|keyword_argument|for_\w+|list_splat)$/.test(whole.parent?.type ?? '');
      const outer = whole.closest('call');
      const isNested =
        outer && /^(?:in_|not_in|exists|union\w*|intersect|except_|select_from)$/.test(calleeOf(outer) ?? '');
      const query = isUsed && !isNested && queryOf(node, workspace);
      if (!query) continue;
      const found = { file, node: definitionOf(node) };
      spots.push({ ...found, query, add: (options) => addOptions(found, options) });
    }
  }
  return spots;
}

/** `session.get(Model, key)`, which takes its options by a keyword. */
function lookupsIn({ file, node }: Found, { models }: Workspace): Spot[] {
  const call = node.type === 'await' ? node.children[0] : node;
  const [entity, key, more] =
    call?.type === 'call' && /^get(?:_one)?$/.test(calleeOf(call) ?? '') ? argumentsOf(call) : [];
  const model = modelNamed(entity?.text.split('.').at(-1), models);
  if (!call || !model || !key || more || !/(?:session|db)$/i.test(chainOf(call).links.at(-1)?.receiver.text ?? ''))
    return [];
  const add = (options: readonly string[]) => file.insertList(key.end, ', options=[', options, ']');
  return [{ file, node: call, query: { model, calls: [] }, add }];
}

/** The queries that gave a statement's variables their values. A result loads its relationships only as it is read. */
function queriesBehind(statement: readonly Found[], workspace: Workspace): Spot[] {
  const values = statement.flatMap(({ file, node }) =>
    node.all('identifier').flatMap((name) => {
      const [value, other] = name.role === 'attribute' ? [] : valuesOf(name.text, scopeOf(name));
      return value && !other && value.end <= node.start ? { file, node: value } : [];
    }),
  );
  return [...queriesIn(values, workspace), ...values.flatMap((it) => lookupsIn(it, workspace))];
}

/** A call of a function that serves several models, and hands a parameter of its own to `.options(*…)`. */
function passingOptions(inner: Found, statement: readonly Found[], model: Model): Spot | undefined {
  const definition = functionAround(inner.node);
  const calls = statement.flatMap(({ node }) => node.all('call')).filter((it) => calleeOf(it) === nameOf(definition));
  const [call, other] = calls;
  const file = statement[0]?.file;
  if (!definition || !file || !call || other) return undefined;
  // The caller must name the model, or it is as generic as the function.
  const named = [call, ...valuesOf(chainOf(call).root.text, scopeOf(call))].map(({ text }) => text).join(' ');
  if (!named.replaceAll('_', '').toLowerCase().includes(model.name.toLowerCase())) return undefined;
  const links = ownNodes(definition, 'call').flatMap((it) => chainOf(it).links.at(-1) ?? []);
  const given = links.flatMap(({ name, args = [] }) => (name === 'options' ? args : []));
  const name = given.length === 1 ? /^\*\(?(\w+)/.exec(given[0]?.text ?? '')?.[1] : undefined;
  const parameters = (definition.field('parameters')?.children ?? []).filter(
    ({ text }) => !/^(?:self|cls)$/.test(text),
  );
  const at = parameters.findIndex((it) => it.all('identifier')[0]?.text === name);
  const args = argumentsOf(call);
  if (at < 0 || call.field('arguments')?.type !== 'argument_list' || args.some(({ type }) => /splat/.test(type)))
    return undefined;
  const positional = args.filter(({ type }) => type !== 'keyword_argument');
  const isRest = parameters[at]?.text.startsWith('*');
  const isFree = isRest
    ? positional.length >= at && positional.length === args.length
    : positional.length <= at &&
      /=\s*(?:None|\(\)|\[\])$/.test(parameters[at]?.text ?? '') &&
      !args.some((it) => it.field('name')?.text === name);
  if (!isFree) return undefined;
  const refining = links.filter((it) => it.name !== 'options');
  const passed = { name: 'options', node: call, receiver: call, args: isRest ? positional.slice(at) : [] };
  const [index, comma] = [args.at(-1)?.end ?? call.end - 1, args.length > 0 ? ', ' : ''];
  return {
    ...{ file, node: call, query: { model, calls: [...refining, passed] } },
    add: (options) => file.insertList(index, isRest ? comma : `${comma}${name}=[`, options, isRest ? '' : ']'),
  };
}

/** The one query that `fits`, on the innermost line that has any. A helper that is given its query or model has none. */
export function spotOf(step: StepFacts, fits: (query: Query) => boolean, workspace: Workspace): Spot | undefined {
  const model = modelNamed(step.entity?.type, workspace.models);
  let inner: Found | undefined;
  for (const frame of step.frames.slice(0, MAX_FRAMES)) {
    if (isTestFile(frame.file)) return undefined;
    const statement = statementAt(workspace.project, frame);
    // The file may have changed since the run.
    const isThere =
      statement[0] && (/^<|^$/.test(frame.function ?? '') || nameOf(scopeOf(statement[0].node)) === frame.function);
    if (!isThere) continue;
    const own = queriesIn(statement, workspace).filter(({ query }) => fits(query));
    const behind = inner ? [] : queriesBehind(statement, workspace);
    // One that loads the statement's own class has run before, and is not the statement.
    const [spot, other] =
      own.length > 0 ? own : behind.filter(({ query }) => fits(query) && !loads(step, query.model, workspace.models));
    if (spot) return other && other.node !== spot.node ? undefined : spot;
    const passing = inner && model && passingOptions(inner, statement, model);
    if (passing) return fits(passing.query) ? passing : undefined;
    inner = statement[0];
  }
  return undefined;
}
