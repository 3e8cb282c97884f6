// The ways in which a preload could change what the app reads. An edit with a doubt is for review.
import { isTestFile } from '../../executions/origin.js';
import type { Loop, Workspace } from '../editor.js';
import { isMany, type Reached } from '../hints.js';
import { argumentsOf, callsAfter, type Found, macrosFor, methodOf, nameOf, scopeOf } from './ruby.js';
import type { Spot } from './spot.js';

const ASSOCIATION = /^(?:belongs_to|has_one|has_many|has_and_belongs_to_many)$/;
const CODE = /\.(?:rb|rake|erb|haml|slim|jbuilder)$/;

/** Its model's own declaration, or else those in modules, one of which the model may include. */
export function declarationsOf({ name, declaredBy }: Reached, { project }: Workspace): Found[] {
  const all = macrosFor(name, ASSOCIATION, project);
  const own = all.filter(
    ({ node }) => declaredBy.name.split('::').at(-1) === nameOf(node.closest('class'))?.split('::').at(-1),
  );
  const beside = own.filter(({ file }) => file.path === declaredBy.file);
  if (beside.length > 0) return beside;
  return own.length > 0 ? own : all.filter(({ node }) => !node.closest('class'));
}

const scopeText = (leg: Reached, workspace: Workspace) =>
  declarationsOf(leg, workspace)
    .flatMap(({ node }) => argumentsOf(node).filter(({ type }) => type === 'lambda' || type === 'call'))
    .map(({ text }) => text)
    .join('\n');

/** A scope that takes its owner raises or sends a query for each, and a limit would hold for all parents together. */
export const cannotPreload = (leg: Reached, workspace: Workspace): boolean =>
  /^->\s*\(?\s*\w|(?:\{|\bdo)\s*\||\b(?:limit|offset|group|distinct|select|from|lock)\b/.test(
    scopeText(leg, workspace),
  );

/** Rails applies the conditions of a `through` association to the links that it preloads, and keeps those. */
export function scopedThrough(path: readonly Reached[], workspace: Workspace): string | undefined {
  const isFiltered = (it: Reached) => !/^->\s*\{\s*order\b[^.]*\}$/.test(scopeText(it, workspace));
  const leg = path.find((it) => it.kind === 'many-to-many' && it.scoped && isFiltered(it));
  return leg && `${leg.name} goes through another association and has a scope, which a preload may apply to both.`;
}

/** `first` orders an association by its key until it is loaded, and then takes the records as they are. */
export function picking(path: readonly Reached[], workspace: Workspace): string | undefined {
  const isPicked = ({ name }: Reached) =>
    workspace.project
      .search(CODE, new RegExp(`[^@\\w]${name.replace(/\W/g, '')}&?\\.(?:first|second|third|last)\\b`))
      .some((file) => !isTestFile(file.path));
  const leg = path.find((it) => isMany(it) && !/\border\b/.test(scopeText(it, workspace)) && isPicked(it));
  return (
    leg && `Some code takes the first or last of ${leg.name}, which goes by the primary key only until it is loaded.`
  );
}

/** A preload gives all parents of one row the same instance, where each had its own. */
export function sharing({ steps }: Loop, path: readonly Reached[], { project }: Workspace): string | undefined {
  const methods = (steps.at(-1)?.frames ?? []).flatMap(
    ({ file, line }) => project.read(file)?.root?.onLine(line, 'method', 'singleton_method').at(-1) ?? [],
  );
  const changes = ({ name }: Reached) =>
    methods.some((method) => {
      const assignments = method.all('assignment', 'operator_assignment');
      const aliases = assignments
        .filter((it) => methodOf(it.field('right') ?? it) === name)
        .map((it) => it.field('left')?.text);
      const targets = [...assignments, ...method.all('binary').filter((it) => it.field('operator')?.text === '<<')];
      const objects = [
        ...targets.map((it) => it.field('left')).map((it) => it?.field('receiver') ?? it?.field('object')),
        ...method
          .all('call')
          .map((it) =>
            /^assign_attributes$|^(?:in|de)crement$/.test(methodOf(it)) ? it.field('receiver') : undefined,
          ),
      ];
      return objects.some((it) => it && (methodOf(it) === name || aliases.includes(it.text)));
    });
  const leg = path.find((it) => it.kind !== 'to-many' && changes(it));
  return leg && `The code changes ${leg.name}, and parents will now share one instance of it.`;
}

/** What else may happen to the relation, on paths that the run did not take too. */
export function otherUses({ relation, ends }: Spot): string | undefined {
  if (relation.isAssociation)
    return 'A preload on an association runs a new query, without the records that it has loaded or not yet saved.';
  const scopes = ends.map(({ node }) => scopeOf(node));
  const chained = ends.flatMap(({ node }) => callsAfter(node));
  const combines = scopes.some(({ text }) => /\.(?:or|and)\(/.test(text));
  if (combines) return 'or() and and() raise unless both of their relations have the same preloads.';
  const narrows = [...relation.calls, ...chained].some(
    (it) =>
      /^(?:select|reselect|group|from)$/.test(methodOf(it)) &&
      !it.field('block') &&
      !/\*|\(&/.test(it.field('arguments')?.text ?? '*'),
  );
  if (narrows) return 'The relation selects its own columns, which must include the key that the preload follows.';
  const isFilter = (name = '', text = '') => new RegExp(`_action[ (].*:${name.replace(/\W/g, '')}\\b`).test(text);
  return ends.some(({ file, node }) => isFilter(nameOf(scopeOf(node)) ?? '-', file.text) && nameOf(scopeOf(node)))
    ? 'Other actions share this filter, and one that writes would then see records that were loaded before.'
    : undefined;
}
