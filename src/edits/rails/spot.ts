// Finds where a statement's relation is built, from the lines that loaded it. For a view, that is in its action.
import type { StepFacts } from '../../cures/facts.js';
import { isTestFile } from '../../executions/origin.js';
import type { Frame } from '../../statements/context.js';
import type { Workspace } from '../editor.js';
import { isTemplate, type Project } from '../project.js';
import type { SyntaxNode } from '../syntax.js';
import { assignedBy, ofVariable, type Relation, relationOf } from './relations.js';
import {
  assignmentsOf,
  callsAfter,
  chainOf,
  codeAt,
  expressionsAt,
  type Found,
  methodOf,
  nameOf,
  scopeOf,
} from './ruby.js';

export interface Spot {
  readonly relation: Relation;
  /** The expressions that take the hint. There are several where branches each build the relation. */
  readonly ends: readonly Found[];
}

/** How many frames out from the statement a relation is looked for. */
const MAX_FRAMES = 4;

/** These give records, or hand them to a block. */
const LOADING =
  /^(?:each\w*|(?:flat_|filter_)?map|collect|to_[ah]|to_json|as_json|load|records|find_each|find_in_batches|select|filter|reject|detect|partition|inject|reduce|sum|\w+_by|first|last|take|find|any\?|all\?|none\?|present\?|blank\?|length|zip)$/;

/** Where a variable gets its relation. What the method adds to it later keeps the hint. */
function originsOf(name: string, { file, node: scope }: Found): Found[] {
  const values = assignmentsOf(name, scope).flatMap((it) => assignedBy(it) ?? []);
  return values.filter((it) => chainOf(it)[0]?.text !== name).map((node) => ({ file, node }));
}

function ofExpression({ file, node: whole }: Found, workspace: Workspace): Spot | undefined {
  const chain = chainOf(whole);
  const node = chain.findLast((it) => relationOf(it, workspace));
  const relation = node && relationOf(node, workspace);
  if (!node || !relation) return undefined;
  const [next] = callsAfter(node);
  if (next ? !LOADING.test(methodOf(next)) : node.parent?.type.endsWith('assignment')) return undefined;
  const isVariable = !node.field('receiver') && assignmentsOf(node.text, scopeOf(node)).length > 0;
  return { relation, ends: isVariable ? originsOf(node.text, { file, node: scopeOf(node) }) : [{ file, node }] };
}

/** The methods that may have set a view's variables: those on the stack, or else the action that its path names. */
function actionsOf(frames: readonly Frame[], project: Project): Found[] {
  const running = frames.flatMap((frame) => {
    const [found] = expressionsAt(project, frame);
    return found && !isTestFile(frame.file) ? { file: found.file, node: scopeOf(found.node) } : [];
  });
  const named = frames.flatMap(({ file: path }) => {
    const [, app, controller, action] = /^(.*)views\/(.+)\/(\w+)\.[\w.+]+$/.exec(path) ?? [];
    const file = action ? project.read(`${app}controllers/${controller}_controller.rb`) : undefined;
    const node = file?.root?.all('method').find((it) => nameOf(it) === action);
    return file && node ? { file, node } : [];
  });
  return [...running, ...named];
}

function ofView(frame: Frame, frames: readonly Frame[], workspace: Workspace): Spot[] {
  const { project } = workspace;
  // `@kiln.pots` is not the relation that `@kiln` holds.
  const uses = [...codeAt(project, frame).matchAll(/(@\w+)(?:&?\.(\w+[?!]?))?/g)];
  const names = uses.flatMap(([, name = '', next]) => (next === undefined || LOADING.test(next) ? name : []));
  return [...new Set(names)].flatMap((name) => {
    const action = actionsOf(frames, project).find(({ node }) => assignmentsOf(name, node).length > 0);
    const relation = action && ofVariable(name, action.node, workspace);
    return action && relation ? { relation, ends: originsOf(name, action) } : [];
  });
}

const isInBlockOn = (node: SyntaxNode, line: number | undefined) => node.closest('block', 'do_block')?.line === line;

function ofCode(frame: Frame, fits: (spot: Spot) => boolean, workspace: Workspace): Spot[] {
  const all = expressionsAt(workspace.project, frame).flatMap((found) => {
    const spot = ofExpression(found, workspace);
    return spot && fits(spot) ? { spot, node: found.node } : [];
  });
  // A relation within the arguments or the block of another is a subquery, or the loop's own.
  const outer = all.filter(({ node }) => !all.some((it) => it.node !== node && it.node.contains(node)));
  const direct = outer.filter(({ node }) => !isInBlockOn(node, frame.line));
  return (direct.length > 0 ? direct : outer).map(({ spot }) => spot);
}

/** The one relation that `fits`, on the innermost line that has any. A helper that is given its relation has none. */
export function spotOf({ frames }: StepFacts, fits: (spot: Spot) => boolean, workspace: Workspace): Spot | undefined {
  for (const frame of frames.slice(0, MAX_FRAMES)) {
    if (isTestFile(frame.file)) return undefined;
    const [spot, other] = isTemplate(frame.file)
      ? ofView(frame, frames, workspace).filter(fits)
      : ofCode(frame, fits, workspace);
    if (spot) return other ? undefined : spot;
  }
  return undefined;
}
