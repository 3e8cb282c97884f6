// Chooses the expression that takes a hint: where the queryset is built, as near as can be to the one loop that needs it.
import type { StepFacts } from '../../cures/facts.js';
import { isTestFile } from '../../executions/origin.js';
import type { BuildFrame } from '../../statements/context.js';
import type { Workspace } from '../editor.js';
import type { Project } from '../project.js';
import {
  calleeOf,
  chainOf,
  expressionAt,
  type Found,
  functionAround,
  isParameter,
  nameOf,
  ownNodes,
  PYTHON,
  scopeOf,
  subclassesOf,
  usesOf,
  valuesOf,
  wholeChain,
} from '../python.js';
import type { Change } from '../source-file.js';
import type { SyntaxNode } from '../syntax.js';
import { COMBINING, isQueryset, MANAGERS, returnsQueryset } from './querysets.js';

/** A queryset in the source, to which a call can be added. */
export interface Spot extends Found {
  /** True if nothing that the app does refines it afterwards, on this call path. */
  readonly isLast: boolean;
}

/** These run the query, so a hint goes before them. */
const RUNNING = ['[]', 'in_bulk', 'ain_bulk', 'earliest', 'latest', 'iterator', 'aiterator', 'get', 'first', 'last'];

/** The part of a chain that may take a hint. After a set operation Django allows none, and keeps its first operand's. */
function hintable(node: SyntaxNode): SyntaxNode {
  const { links } = chainOf(node);
  const combining = links.find(({ name }) => COMBINING.includes(name));
  const last = links.at(-1);
  return combining?.receiver ?? (last && RUNNING.includes(last.name) ? hintable(last.receiver) : node);
}

/** Whether a function gives this queryset to its caller. */
export function isReturned(node: SyntaxNode): boolean {
  const holder = node.closest('return_statement', 'assignment', 'call', 'expression_statement');
  if (holder?.type === 'call') return holder.field('function')?.contains(node) === true && isReturned(holder);
  if (holder?.type !== 'assignment') return holder?.type === 'return_statement';
  const name = holder.field('left')?.text;
  return ownNodes(scopeOf(node), 'return_statement').some(({ children: [it] }) => it && chainOf(it).root.text === name);
}

/** The call of the function that returns a queryset, unless that function ran it too, and so may have changed its rows. */
function callerOf({ file, node }: Found, frame: BuildFrame | undefined, { frames }: StepFacts, project: Project) {
  const definition = functionAround(node);
  const caller = frame?.column === undefined ? undefined : expressionAt(project, frame);
  const name = nameOf(definition);
  if (!definition || !caller || isTestFile(caller.file.path) || calleeOf(caller.node) !== name) return undefined;
  if (frames.some((it) => it.file === file.path && it.function === name)) return undefined;
  return isReturned(node) && returnsQueryset(definition, project) ? caller : undefined;
}

/** Whether the code around a queryset may be given one of another model, as a paginator or a base class is. */
function isGeneric(node: SyntaxNode, workspace: Workspace, seen: readonly SyntaxNode[] = []): boolean {
  const { project, models } = workspace;
  const { root, links } = chainOf(node);
  const scope = scopeOf(node);
  const manager = links.find(({ name }) => MANAGERS.includes(name));
  if (manager) return !/(?:^|\.)[A-Z]\w*$|^get_user_model\(\)$/.test(manager.receiver.text);
  const isAssociation = (name: string) => models.some((it) => it.associations.some((own) => own.name === name));
  if (links.some(({ name, args }) => !args && isAssociation(name))) return false;
  if (/^(?:self|cls|super\(.*\))$/.test(root.text)) {
    const owner = node.closest('class_definition');
    return !owner || /Mixin$|QuerySet$|Manager$/.test(nameOf(owner) ?? '') || subclassesOf(project, owner).length > 0;
  }
  if (root.type !== 'identifier') return false;
  if (isParameter(root.text, scope)) {
    const uses = usesOf(project, nameOf(scope));
    return uses.length !== 1 || uses.some((it) => isGeneric(wholeChain(it.node), workspace, [...seen, node]));
  }
  return valuesOf(root.text, scope).some((it) => !seen.includes(it) && isGeneric(it, workspace, [...seen, it]));
}

/** `book.tags.all()` may be answered from a prefetch on another page, which any hint on it would bypass. */
function mayBePrefetched(node: SyntaxNode, project: Project): boolean {
  const [manager, all] = chainOf(node).links.slice(-2);
  if (all?.name !== 'all' || !manager || manager.args || MANAGERS.includes(manager.name)) return false;
  const lookup = new RegExp(
    `(?:prefetch_related\\w*|Prefetch)\\([^)]*["'](?:\\w+__)?${manager.name.replace(/\W/g, '')}(?:__|["'])`,
  );
  return project.search(PYTHON, lookup).length > 0;
}

function spotOfStep(frames: readonly BuildFrame[], step: StepFacts, workspace: Workspace, near?: SyntaxNode) {
  const { project } = workspace;
  const called = expressionAt(project, frames[0]);
  if (!called || isTestFile(called.file.path) || called.node.parent?.type === 'binary_operator') return undefined;
  let found: Found = { file: called.file, node: hintable(called.node) };
  const isCombined = step.built?.flags.includes('combined');
  if (isCombined && !chainOf(wholeChain(found.node)).links.some(({ name }) => COMBINING.includes(name)))
    return undefined;
  const isManager = MANAGERS.includes(chainOf(found.node).links.at(-1)?.name ?? '');
  if (!isManager && !isQueryset(found.node, project)) return undefined;
  // One of the app's own methods may have run the query.
  if (step.frames.some((it) => found.node.type === 'call' && it.function === calleeOf(found.node))) return undefined;
  for (const frame of isCombined ? [] : frames.slice(1)) {
    const caller = callerOf(found, frame, step, project);
    const definition = functionAround(found.node);
    if (!caller || !definition || definition === near) break;
    if (!near && usesOf(project, nameOf(definition)).length === 1 && !isGeneric(found.node, workspace)) break;
    found = caller;
  }
  return isGeneric(found.node, workspace) || mayBePrefetched(found.node, project) ? undefined : found;
}

/**
 * The last call that refined a step's queryset. If a function that others use too returns that, it is the function's call.
 * With `near`, it is moved out towards that function in any case.
 */
export function spotOf(step: StepFacts, workspace: Workspace, near?: SyntaxNode): Spot | undefined {
  for (const [at, frames] of (step.built?.steps ?? []).entries()) {
    const found = spotOfStep(frames, step, workspace, near);
    if (found) return { ...found, isLast: at === 0 };
  }
  return undefined;
}

/** Adds arguments to the chain's own last call of a method, or else a new call, on a line of its own if the others are. */
export function addCall({ file, node }: Found, method: string, items: readonly string[]): Change {
  const { links } = chainOf(node);
  const given = links.findLast(({ name }) => name === method)?.args ?? [];
  const [first, last] = [given[0], given.at(-1)];
  if (first && last && first.line === last.endLine && given.every(({ type }) => type === 'string'))
    return file.insertList(last.end, ', ', items, '');
  const dot = links
    .at(-1)
    ?.node.field('function')
    ?.parts.find(({ type }) => type === '.');
  const startsLine = dot && dot.start === file.indexOf(dot.line, file.indentOf(dot.line).length + 1);
  const isInBrackets = startsLine && !file.lineText(dot.line - 1).endsWith('\\');
  return file.insertList(node.end, `${isInBrackets ? `\n${file.indentOf(dot.line)}` : ''}.${method}(`, items, ')');
}
