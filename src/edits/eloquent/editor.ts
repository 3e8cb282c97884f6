// Eloquent's cures, by what the source shows. A hook learns a relation only once it is used, so names come from the source.
import type { StepFacts } from '../../cures/facts.js';
import type { Answer, Editor, Loop } from '../editor.js';
import { PRELOADABLE, safeFirst } from '../hints.js';
import { codebaseOf } from '../php/codebase.js';
import { bypassed } from './bypass.js';
import { type Lookup, obstacleTo } from './doubts.js';
import { preloadAt } from './preload.js';
import { isTally, type Reading, readingsOf } from './reading.js';
import { type App, relationsAlong } from './relations.js';
import { type Spot, spotsOf } from './spot.js';

/** The model of the rows that a spot's statement loads. */
const modelAt = ({ model, way }: Spot, app: App) =>
  way.length > 0 ? relationsAlong(model, way, app)?.at(-1)?.target : model;

/** The ways from a model through these statements, each of which must come from reading a relation as a property. */
function pathsFrom(model: string | undefined, [step, ...rest]: readonly StepFacts[], app: App): Lookup[][] {
  if (!step) return [[]];
  const readings = readingsOf(step, model, app).filter((it) => !isTally(it));
  if (readings.some(({ kind }) => kind !== 'property')) return [];
  const relations = new Map(readings.map(({ relation }) => [relation.name, relation]));
  return [...relations.values()].flatMap((relation) =>
    pathsFrom(relation.target, rest, app).map((path) => [{ relation, step }, ...path]),
  );
}

function obstructed({ place }: Loop, readings: readonly Reading[], step: StepFacts): Answer | undefined {
  for (const { relation } of readings) {
    const obstacle = obstacleTo({ relation, step });
    if (!obstacle) continue;
    const cure = 'Change the relation so that it can be loaded eagerly, or fetch the rows of all parents in one query.';
    const options = place.cure.options.filter(({ code }) => !/->(?:with|load)\(/.test(code));
    return { summary: `${relation.name} ${obstacle}. So with() would give other rows. ${cure}`, options };
  }
  return undefined;
}

function answerFor(loop: Loop, app: App): Answer | undefined {
  const { steps, form } = loop;
  const [parent, step] = steps.slice(-2) as [StepFacts, StepFacts];
  const tallies = form === 'count' || form === 'exists';
  const spots = steps.slice(0, -1).map((it) => spotsOf(it, app));
  const nearest = spots.at(-1) ?? [];
  const owner = (nearest[0] && modelAt(nearest[0], app)) ?? parent.entity?.type;
  const readings = readingsOf(step, owner, app).filter((it) => isTally(it) === tallies);
  const bypass = readings.find(({ kind }) => kind !== 'property');
  if (bypass) return bypassed(loop, bypass, nearest, app);
  const obstacle = obstructed(loop, readings, step);
  if (obstacle || tallies) return obstacle;
  const proposals = spots.flatMap((found, at) =>
    // A parent that is itself fetched a row at a time would send the eager load each time.
    (at > 0 && steps[at]?.clauses.limited ? [] : found).flatMap((spot) => {
      const paths = pathsFrom(modelAt(spot, app), steps.slice(at + 1), app);
      return paths.length === 0 || paths.flat().some(obstacleTo) ? [] : (preloadAt(loop, spot, paths, app) ?? []);
    }),
  );
  if (proposals.length === 0) return undefined;
  const isMany = readings.some(({ relation }) => relation.many);
  const summary = isMany
    ? 'Load the collections of all parents at once.'
    : 'Load the relation together with its parents.';
  const [best] = safeFirst(proposals);
  // Beside a hint on models that are there already, the fragment shows the one for their query.
  const options = best?.title === 'loadMissing' ? loop.place.cure.options.filter(({ title }) => title === 'with') : [];
  return { proposals: safeFirst(proposals), summary, options };
}

export const eloquent: Editor = {
  grammars: ['php'],
  edit(loop, { project, models }) {
    const { steps, form, walk, unmappable } = loop;
    const isCurable = PRELOADABLE.includes(form) || form === 'count' || form === 'exists' || form === 'key-only';
    if (!isCurable || steps.length < 2 || walk || unmappable) return undefined;
    return answerFor(loop, { code: codebaseOf(project), models });
  },
};
