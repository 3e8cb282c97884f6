// Has the parents' query join a reference that batch fetching does not reach.
import type { LoadFacts, StepFacts } from '../../cures/facts.js';
import { isNative } from '../../cures/orms/hibernate.js';
import type { Loop, Proposal, Workspace } from '../editor.js';
import { isSameCall } from './calls.js';
import { filtering, staleness } from './doubts.js';
import { attributeNameOf, classOf, idOf } from './entities.js';
import { entityGraph } from './entity-graph.js';
import { fetchJoin } from './fetch-join.js';

const WAYS = { '@EntityGraph': entityGraph, 'Fetch join': fetchJoin };

/** A join gives the query another plan, and only an order that includes the id decides every row's position. */
function reordering({ clauses, entity }: StepFacts, { project, models }: Workspace): string | undefined {
  const id = entity && idOf(classOf(entity, project), project);
  const fields = models.find(({ name }) => name === entity?.type)?.fields ?? {};
  const isTotal = clauses.order.some(
    ({ column = '', qualifier }) =>
      id && qualifier === clauses.tables[0]?.alias && fields[column] === attributeNameOf(id),
  );
  return isTotal ? undefined : 'The query is not ordered by its id, so with a join its rows may come in another order.';
}

function proposalsFor(loop: Loop, { step, paths }: LoadFacts, workspace: Workspace): Proposal[] {
  const [parent, own, legs] = [loop.steps[step], loop.steps.at(-1), paths.flat()];
  if (!parent || !own || parent.clauses.locks || parent.clauses.reshaped || isNative(parent.clauses)) return [];
  if (legs.some(({ many, generic, guessed }) => many || generic || guessed)) return [];
  const mayRepeat = loop.form === 'natural-key-lookup' && loop.links[0]?.to.key !== 'unique';
  // What the query's own call loaded anyway, it loaded for each of its callers.
  const caution =
    (isSameCall(parent, own) ? undefined : 'Every caller of the query will then load it.') ??
    (mayRepeat ? 'The key is not known to be unique, and a join repeats a parent that has two matches.' : undefined) ??
    staleness(loop, own) ??
    filtering(...legs.map(({ target }) => classOf(target, workspace.project))) ??
    reordering(parent, workspace);
  return Object.entries(WAYS).flatMap(([title, write]) => {
    const changes = write(parent, paths, workspace.project);
    return changes.length > 0 ? { title, safety: caution ? 'review' : 'safe', changes, caution } : [];
  });
}

export const join = (loop: Loop, workspace: Workspace): Proposal | undefined =>
  loop.loads.flatMap((load) => proposalsFor(loop, load, workspace))[0];
