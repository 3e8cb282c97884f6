// Tells whether an expression is a select() or a Query of one mapped class, on every path through the code.
import type { Model } from '../../executions/models.js';
import type { Workspace } from '../editor.js';
import { modelNamed } from '../hints.js';
import {
  argumentsOf,
  calleeOf,
  chainOf,
  definitionsOf,
  isParameter,
  type Link,
  ownNodes,
  scopeOf,
  valuesOf,
} from '../python.js';
import type { SyntaxNode } from '../syntax.js';

export interface Query {
  readonly model: Model;
  /** Every call that may have refined it. */
  readonly calls: readonly Link[];
}

/** These give a query for the same instances. */
const REFINING = new Set(
  `where filter filter_by order_by limit offset fetch slice join outerjoin join_from outerjoin_from select_from options
  distinct group_by having params with_for_update execution_options populate_existing yield_per`.split(/\s+/),
);

const MAX_DEPTH = 6;

function merged(queries: readonly (Query | undefined)[], calls: readonly Link[] = []): Query | undefined {
  const model = queries[0]?.model;
  if (!model || queries.some((it) => it?.model !== model)) return undefined;
  return { model, calls: [...queries.flatMap((it) => it?.calls ?? []), ...calls] };
}

function startingAt(entity: SyntaxNode | undefined, { models }: Workspace): Query | undefined {
  const model = entity && /^[\w.]+$/.test(entity.text) && modelNamed(entity.text.split('.').at(-1), models);
  return model ? { model, calls: [] } : undefined;
}

/** Whether a name is bound by anything but a plain assignment. */
const isRebound = (name: string, scope: SyntaxNode) =>
  isParameter(name, scope) ||
  ownNodes(scope, 'identifier').some(
    ({ text, role, parent }) =>
      text === name &&
      (/pattern/.test(parent?.type ?? '') ||
        (role === 'left' && /^(?:for_|augmented)/.test(parent?.type ?? '')) ||
        (role === 'name' && parent?.type === 'named_expression')),
  );

function ofVariable(node: SyntaxNode, workspace: Workspace, depth: number): Query | undefined {
  const own = scopeOf(node);
  if (isRebound(node.text, own)) return undefined;
  const scope = valuesOf(node.text, own).length > 0 ? own : (node.closest('module') ?? own);
  const origins: (Query | undefined)[] = [];
  const calls: Link[] = [];
  for (const value of valuesOf(node.text, scope)) {
    const { root, links } = chainOf(value);
    // What is assigned by the statement that runs it, as in `rows = rows.all()`, comes too late to matter.
    if (value.contains(node) && !links.every(({ name }) => REFINING.has(name))) continue;
    if (root.text !== node.text) origins.push(queryOf(value, workspace, depth + 1));
    else if (links.every(({ name, args }) => args && REFINING.has(name))) calls.push(...links);
    else return undefined;
  }
  return merged(origins, calls);
}

function ofFunction(name: string, workspace: Workspace, depth: number): Query | undefined {
  const definitions = definitionsOf(workspace.project, name);
  const results = definitions.flatMap(({ node }) => ownNodes(node, 'return_statement').map((it) => it.children[0]));
  return merged(results.map((it) => it && queryOf(it, workspace, depth + 1)));
}

export function queryOf(node: SyntaxNode, workspace: Workspace, depth = 0): Query | undefined {
  if (depth > MAX_DEPTH) return undefined;
  const { root, links } = chainOf(node);
  const at = links.findLastIndex(({ name, args }) => !args || !REFINING.has(name));
  const [start, calls] = [links[at]?.node ?? root, links.slice(at + 1)];
  const origin = () => {
    if (start.type === 'identifier') return ofVariable(start, workspace, depth);
    if (start.type === 'attribute')
      return links[at]?.name === 'query' ? startingAt(links[at].receiver, workspace) : undefined;
    if (start.type !== 'call') return undefined;
    const [name = '', [entity, other]] = [calleeOf(start), argumentsOf(start)];
    if (name !== 'select' && name !== 'query') return ofFunction(name, workspace, depth);
    return other ? undefined : startingAt(entity, workspace);
  };
  return merged([origin()], calls);
}

export const optionsOf = ({ calls }: Query): SyntaxNode[] =>
  calls.flatMap(({ name, args = [] }) => (name === 'options' ? args : []));

/** The attributes that an option names, such as `books` and `reviews` in `selectinload(A.books).joinedload(B.reviews)`. */
export function pathsOfOption(option: SyntaxNode): string[][] {
  const { root, links } = chainOf(option);
  const path: string[] = [];
  const branches: string[][] = [];
  for (const call of [root, ...links.map(({ node }) => node)].filter(({ type }) => type === 'call')) {
    const args = argumentsOf(call);
    if (calleeOf(call) === 'options') branches.push(...args.flatMap(pathsOfOption).map((it) => [...path, ...it]));
    else if (/load$|^contains_eager$/.test(calleeOf(call) ?? '') && args[0])
      path.push(/^(?:[\w.]+\.)?["']?(\w+)["']?(?:$|\.(?:and_|of_type)\()/.exec(args[0].text)?.[1] ?? '*');
  }
  return [path, ...branches].filter(({ length }) => length > 0);
}
