// For editors that find a query in the source: the paths that lead from its class to the rows that a loop reads.
import type { LegFacts, LoadFacts, StepFacts } from '../cures/facts.js';
import type { MappedAssociation, Model } from '../executions/models.js';
import type { Form } from '../rules/finding.js';
import type { Loop, Proposal } from './editor.js';

/** The forms of loop that loading an association ahead can end. */
export const PRELOADABLE: readonly Form[] = [
  'to-one',
  'collection',
  'natural-key-lookup',
  'already-loaded',
  'same-row',
];

/** An association, as a hint on a query reaches it. */
export interface Reached extends MappedAssociation {
  /** The class that it is read on, and the one that declares it. */
  readonly owner: Model;
  readonly declaredBy: Model;
}

/** The names of associations, one after the other. */
export type Names = readonly string[];

export const isMany = ({ kind }: MappedAssociation) => kind === 'to-many' || kind === 'many-to-many';

export const modelNamed = (name: string | undefined, models: readonly Model[]) => models.find((it) => it.name === name);

/** A class, and then those that it inherits from. */
export function lineageOf(model: Model | undefined, models: readonly Model[]): Model[] {
  const lineage: Model[] = [];
  for (let it = model; it && !lineage.includes(it); it = modelNamed(it.parent, models)) lineage.push(it);
  return lineage;
}

export const associationsOf = (owner: Model, models: readonly Model[]): Reached[] =>
  lineageOf(owner, models).flatMap((declaredBy) => declaredBy.associations.map((it) => ({ ...it, owner, declaredBy })));

/** Undefined unless every row on the way has the next association. One that only a subclass declares would raise. */
export function follow(root: Model, names: Names, models: readonly Model[]): Reached[] | undefined {
  const path: Reached[] = [];
  for (const name of names) {
    const owner = path.length === 0 ? root : modelNamed(path.at(-1)?.target, models);
    const next = owner && associationsOf(owner, models).find((it) => it.name === name);
    if (!next) return undefined;
    path.push(next);
  }
  return path;
}

/** Whether a statement can have loaded rows of this class. */
export const loads = ({ entity }: StepFacts, model: Model | undefined, models: readonly Model[]): boolean =>
  lineageOf(model, models).some(({ name }) => name === entity?.type);

/** The way from a query's class to a statement's rows: none if it is that query, or one of the paths that it `loaded`. */
export function wayTo(step: StepFacts, root: Model, loaded: readonly Names[], models: readonly Model[]) {
  const starts = loaded.flatMap((path) => path.map((_, at) => path.slice(0, at + 1).join('.')));
  const ways = [...new Set(starts)]
    .map((it) => it.split('.'))
    .filter((names) => loads(step, modelNamed(follow(root, names, models)?.at(-1)?.target, models), models));
  if (loads(step, root, models) && !(step.clauses.listed && ways.length > 0)) return [];
  return ways.length === 1 ? ways[0] : undefined;
}

export const mentions = (code: string, name: string): boolean => code.split(/\W+/).includes(name);

/** Several associations may follow one key, each with its own conditions. Only the code tells which one a loop read. */
export function nameRead(leg: LegFacts, code: string, models: readonly Model[]): string | undefined {
  const owner = modelNamed(leg.owner.type, models);
  const all = owner ? associationsOf(owner, models) : [];
  const keyOf = (it: Reached | undefined) => JSON.stringify([it?.target, it?.columns, it?.targetColumns, it?.through]);
  const alike = all.filter((it) => keyOf(it) === keyOf(all.find(({ name }) => name === leg.name)));
  const [only, other] = alike.length > 1 ? alike.filter(({ name }) => mentions(code, name)) : alike;
  return other ? undefined : only?.name;
}

/** A load's paths, each ending in the association that the loop's `code` reads. */
export function namesOf({ paths }: LoadFacts, code: string, models: readonly Model[]): Names[] | undefined {
  if (paths.flat().some(({ guessed, downcast }) => guessed || downcast)) return undefined;
  const named = paths.map((path) =>
    path.map((leg, at) => (at === path.length - 1 ? nameRead(leg, code, models) : leg.name)),
  );
  return named.flat().includes(undefined) ? undefined : (named as Names[]);
}

/** Rows that were loaded ahead show no later write, neither to themselves nor to the key that refers to them. */
export function staleness({ written }: Loop, path: readonly Reached[], models: readonly Model[]): string | undefined {
  const tables = path.flatMap((it) => [
    ...lineageOf(modelNamed(it.target, models), models).map(({ table }) => table),
    it.through?.table,
    isMany(it) ? undefined : it.declaredBy.table,
  ]);
  // The mapping does not tell which tables a generic key or a long chain of links leads to.
  const isOpen = path.some(({ kind, targetColumns }) => kind === 'generic' || targetColumns.length === 0);
  const table = written.find((it) => isOpen || tables.includes(it));
  return table && `The same work writes to ${table}, and rows that are loaded ahead will not show that.`;
}

/** One table's rows come in the order in which they are stored, for one key or for many. A join's follow its plan. */
export function reordering(steps: readonly StepFacts[], ignoresOrder: (step: StepFacts, name: string) => boolean) {
  for (const step of steps) {
    const leg = step.paths[0]?.at(-1);
    const isOpen = leg?.many && step.clauses.tables.length > 1 && step.clauses.order.length === 0;
    if (isOpen && !ignoresOrder(step, leg.name))
      return `${leg.name} has no order, so its rows may then come in another one.`;
  }
  return undefined;
}

export const safeFirst = (all: readonly Proposal[]): Proposal[] => [
  ...all.filter(({ safety }) => safety === 'safe'),
  ...all.filter(({ safety }) => safety === 'review'),
];

export const preloadSummary = ({ steps }: Loop): string =>
  steps.at(-1)?.paths[0]?.at(-1)?.many
    ? 'Load the collections of all parents at once.'
    : 'Load the association together with its parents.';
