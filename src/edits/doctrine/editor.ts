// A fetch join in the parent's QueryBuilder or DQL. A join may change the order of the parents, so it is for review.
import type { StepFacts } from '../../cures/facts.js';
import { canFetchJoin, type Join, joinsAlong } from '../../cures/orms/doctrine.js';
import { isTestFile } from '../../executions/origin.js';
import type { Editor, Loop, Proposal, Workspace } from '../editor.js';
import { type Names, namesOf, PRELOADABLE } from '../hints.js';
import { codebaseOf } from '../php/codebase.js';
import {
  argumentsOf,
  arrowBefore,
  chainOf,
  isMethodCall,
  isVariable,
  linksAfter,
  linksOnLine,
  nameOf,
  receiverOf,
  stringOf,
} from '../php/expressions.js';
import { mentionsOf, scopeOf, valuesOf } from '../php/variables.js';
import type { Change, SourceFile } from '../source-file.js';
import type { SyntaxNode } from '../syntax.js';

/** These give a list of entities. With arrays or scalars a join adds to the result, and `toIterable` refuses a collection. */
const RUNS = /^(?:getResult|execute)$/;

/** With any other call, the query may select more than its root, or may not take a join. */
const PLAIN =
  /^(?:createQueryBuilder|getRepository|get(?:Entity)?Manager|select|from|(?:and|or)?[wW]here|(?:add)?[oO]rderBy|set(?:Parameters?|MaxResults|FirstResult)|expr|getQuery|getResult|execute|(?:left|inner)?[jJ]oin|addSelect)$/;

/** All that is called on the query up to `runner`, through the variables that hold it or its builder. */
function callsBefore(runner: SyntaxNode, steps = 3): SyntaxNode[] {
  const [start, ...links] = chainOf(runner);
  const [value, other] = (start && isVariable(start) && steps > 0 && valuesOf(start)) || [];
  const earlier = start && value && !other ? callsBefore(value, steps - 1) : [];
  if (!start || !earlier.some((it) => /^createQuery/.test(nameOf(it)))) return links;
  return [...new Set([...earlier, ...mentionsOf(start.text, scopeOf(start)).flatMap(linksAfter)])];
}

const stacking = (change: Change): Change => ({ ...change, stacks: true });

function inBuilder(calls: readonly SyntaxNode[], paths: readonly Names[], file: SourceFile): Change[] | undefined {
  const named = (pattern: RegExp) => calls.filter((it) => pattern.test(nameOf(it)));
  const [[getQuery, again], [from, other]] = [named(/^getQuery$/), named(/^from$/)];
  const root = stringOf(from ? argumentsOf(from)[1] : named(/^createQueryBuilder$/).flatMap(argumentsOf)[0]);
  if (!root || !/^\w+$/.test(root) || !getQuery || again || other) return undefined;
  const selectsRoot = named(/^select$/).every((it) => argumentsOf(it).map(stringOf).join() === root);
  const joins = joinsAlong(root, paths);
  const joined = calls.flatMap(argumentsOf).map(stringOf);
  // A join that is there may have conditions, which selecting it would apply to the association.
  const isJoined = joins.some(({ association, alias }) => joined.includes(association) || joined.includes(alias));
  const isPlain = calls.every((it) => !isMethodCall(it) || PLAIN.test(nameOf(it)) || nameOf(receiverOf(it)) === 'expr');
  if (!selectsRoot || isJoined || !isPlain) return undefined;
  const arrow = arrowBefore(getQuery, file);
  const textOf = ({ association, alias }: Join) =>
    `leftJoin('${association}', '${alias}')${arrow}addSelect('${alias}')${arrow}`;
  return joins.map((join) => stacking(file.insert(getQuery.field('name')?.start ?? 0, textOf(join))));
}

const DQL = /^(["']\s*SELECT\s+(\w+))(\s+FROM\s+[\w\\]+\s+(?:AS\s+)?\2)(?=\s*["']$|\s+(?:WHERE|ORDER)\b)/i;

function inDql(createQuery: SyntaxNode, paths: readonly Names[], file: SourceFile): Change[] | undefined {
  const [given] = argumentsOf(createQuery);
  const [text, other] = given && isVariable(given) ? (valuesOf(given) ?? []) : [given];
  const [, select, root, from] = (!other && text && DQL.exec(text.text)) || [];
  if (!text || !select || !root || !from) return undefined;
  return joinsAlong(root, paths).flatMap(({ association, alias }) => [
    stacking(file.insert(text.start + select.length, `, ${alias}`)),
    stacking(file.insert(text.start + select.length + from.length, ` LEFT JOIN ${association} ${alias}`)),
  ]);
}

function fetchJoin(
  { frames: [frame] }: StepFacts,
  paths: readonly Names[],
  { project }: Workspace,
): Change[] | undefined {
  const code = codebaseOf(project);
  if (!frame || isTestFile(frame.file)) return undefined;
  const [runner, other] = linksOnLine(code.tree(frame.file), frame.line).filter((it) => RUNS.test(nameOf(it)));
  if (!runner || other || argumentsOf(runner).length > 0) return undefined;
  const calls = callsBefore(runner);
  const createQuery = calls.find((it) => nameOf(it) === 'createQuery');
  return createQuery ? inDql(createQuery, paths, code.fileOf(runner)) : inBuilder(calls, paths, code.fileOf(runner));
}

function proposalsFor({ steps, loads }: Loop, workspace: Workspace): Proposal[] {
  const frame = steps.at(-1)?.frames[0];
  const line = workspace.project.read(frame?.file)?.lineText(frame?.line ?? 0) ?? '';
  // The app's own query in the loop would still be sent.
  if (/->\s*(?:find(?:One)?By\w*|getQuery|matching|getResult)\s*\(/.test(line)) return [];
  return loads.flatMap((load) => {
    const root = steps[load.step] as StepFacts;
    const paths = namesOf(load, line, workspace.models);
    const isOfRoot = root.clauses.tables[0]?.name === root.table;
    const changes = paths && isOfRoot && canFetchJoin(load.paths, root.clauses) && fetchJoin(root, paths, workspace);
    const caution =
      root.clauses.order.length > 0
        ? 'Check that the order of the query is unique, as a join may reorder rows that tie.'
        : 'The query has no ORDER BY, so a join may give its rows in another order.';
    return changes ? { title: 'Fetch join', safety: 'review', changes, caution } : [];
  });
}

export const doctrine: Editor = {
  grammars: ['php'],
  edit(loop, workspace) {
    const isKept = loop.steps.at(-1)?.lost.length === 0 && !loop.walk && !loop.unmappable;
    const proposals = isKept && PRELOADABLE.includes(loop.form) ? proposalsFor(loop, workspace) : [];
    return proposals.length > 0 ? { proposals, options: [] } : undefined;
  },
};
