// selectinload and joinedload, for a loop of lazy loads.
import type { LoadFacts, StepFacts } from '../../cures/facts.js';
import type { Loop, Proposal, Workspace } from '../editor.js';
import { follow, isMany, namesOf, type Reached, reordering, safeFirst, staleness, wayTo } from '../hints.js';
import { backref, exposure, ignoresOrder, keyChange, unknownOptions } from './doubts.js';
import { Names } from './names.js';
import { optionsOf, pathsOfOption, type Query } from './queries.js';
import { declarationOf } from './relationships.js';
import { type Spot, spotOf, statementAt } from './spot.js';

const SENDS = /\b(?:execute|exec|scalars?|query|refresh|select|get_one|get_or_404)\b[.(]|\.get\([\w.]*[A-Z]\w*,/;

/** The statement, or the template's line, that sent a step. */
export function codeOf({ frames: [frame] }: StepFacts, { project }: Workspace): string {
  const statement = statementAt(project, frame).map(({ node }) => node.text);
  return statement.join(' ') || (frame?.line && project.read(frame.file)?.lineText(frame.line)) || '';
}

/** Those that it reads on instances, and not on classes. */
const attributesIn = (code: string) => [...code.matchAll(/(?<=(?:\b[a-z_]\w*|[)\]])\.)\w+/g)].map(([name]) => name);

/** Whether the app sent the statement itself, and not by reading one of these attributes. */
export function isOwnQuery(step: StepFacts, names: readonly string[], workspace: Workspace): boolean {
  const code = codeOf(step, workspace);
  return SENDS.test(code) && !attributesIn(code).some((it) => names.includes(it));
}

const isPlain = ({ clauses: { tables, limited, locks, reshaped } }: StepFacts) =>
  tables.length === 1 && !(limited || locks || reshaped);

/** A join may change the plan, and with it the order of any rows that tie. */
function canJoin({ clauses, entity }: StepFacts, { query }: Spot, { paths }: LoadFacts): boolean {
  const isKey = ({ column, qualifier = '' }: (typeof clauses.order)[number]) =>
    column === 'id' && entity?.tables.includes(qualifier);
  return (
    paths.flat().every(({ joinable, many, target }) => joinable && !many && !target.eager.some((it) => it.many)) &&
    clauses.order.some(isKey) &&
    !(clauses.locks || clauses.reshaped) &&
    !query.calls.some(({ name }) => /^(?:with_for_update|distinct|group_by|yield_per|execution_options)$/.test(name))
  );
}

function proposalsFor(loop: Loop, load: LoadFacts, workspace: Workspace): Proposal[] {
  const { models } = workspace;
  const [root, below] = [loop.steps[load.step] as StepFacts, loop.steps.slice(load.step + 1)];
  const wanted = namesOf(load, codeOf(loop.steps.at(-1) as StepFacts, workspace), models);
  // A parent that is itself fetched a row at a time would send the option's query each time.
  if (!wanted || (load.step > 0 && !root.clauses.listed && root.clauses.limited)) return [];
  // The parents may be a collection of one instance, whose query then takes the option.
  const isLazy = load.step === 0 && !SENDS.test(codeOf(root, workspace)) && isPlain(root);
  const loadedBy = (query: Query) => optionsOf(query).flatMap(pathsOfOption);
  const pathsFrom = (query: Query) => {
    const eager = query.model.associations.flatMap(({ eager, name }) => (eager ? [[name]] : []));
    const read = isLazy ? attributesIn(codeOf(root, workspace)).map((name) => [name]) : [];
    const way = wayTo(root, query.model, [...loadedBy(query), ...eager, ...read], models);
    const paths = wanted.map((names) => way && follow(query.model, [...way, ...names], models));
    return paths.includes(undefined) ? undefined : (paths as Reached[][]);
  };
  const spot = spotOf(root, (query) => pathsFrom(query) !== undefined, workspace);
  const paths = spot && pathsFrom(spot.query);
  if (!spot || !paths) return [];
  const legs = paths.flat();
  if (legs.some((it) => ['query', 'unknown'].includes(declarationOf(it, workspace)))) return [];
  if (isOwnQuery(below.at(-1) as StepFacts, wanted.flat(), workspace)) return [];
  const isNamed = (path: readonly Reached[]) =>
    loadedBy(spot.query).some((names) => path.every(({ name }, at) => names[at] === name));
  if (paths.some(isNamed)) return [];
  const caution =
    staleness(loop, legs, models) ??
    reordering(below, (step, name) => ignoresOrder(step, name, workspace)) ??
    keyChange(loop, spot, legs, workspace) ??
    unknownOptions(spot) ??
    backref(spot, legs, workspace) ??
    exposure(spot, workspace);

  const propose = (loader: string): Proposal[] => {
    const names = new Names(spot, workspace);
    const call = (leg: Reached, at: number, path: readonly Reached[]) => {
      // `defaultload` passes through a relationship, and leaves it the loader that it has.
      const isKept = at < path.length - 1 && (leg.eager || isNamed(path.slice(0, at + 1)));
      const own = isKept ? 'defaultload' : loader;
      return `${at === 0 ? names.loader(own) : own}(${names.model(leg.owner)}.${leg.name})`;
    };
    const hint = spot.add(paths.map((path) => path.map(call).join('.')));
    if (!names.imports) return [];
    return [{ title: loader, safety: caution ? 'review' : 'safe', changes: [hint, ...names.imports], caution }];
  };
  // A join costs no statement, so it may do where other pages share the query and would each send one more.
  const joins = !legs.some(isMany) && canJoin(root, spot, load);
  return [...propose('selectinload'), ...(joins ? propose('joinedload') : [])];
}

export function loaders(loop: Loop, workspace: Workspace): Proposal[] {
  if (loop.steps.at(-1)?.lost.length) return [];
  return safeFirst(loop.loads.flatMap((load) => proposalsFor(loop, load, workspace)));
}
