// How the line of a statement asks for a relation, which decides whether loaded models would answer it.
import type { StepFacts } from '../../cures/facts.js';
import {
  argumentsOf,
  elementsOf,
  isMethodCall,
  linksAfter,
  linksOnLine,
  nameOf,
  STRINGS,
  stringOf,
} from '../php/expressions.js';
import type { SyntaxNode } from '../syntax.js';
import { type App, type Relation, relationOf, tableOf } from './relations.js';

export interface Reading {
  readonly relation: Relation;
  /** `property` uses what is loaded. `query` is `->replies()`, and `load` is `->load('replies')`, which never do. */
  readonly kind: 'property' | 'query' | 'load';
  readonly node: SyntaxNode;
}

/** The names in strings such as that of `pluck('writer.name')` or `$post['writer']`. */
const namesIn = (node: SyntaxNode) =>
  (elementsOf(node)?.map(({ key, value }) => key ?? value) ?? [node]).flatMap(
    (it) => stringOf(it)?.split(/[.:]/) ?? [],
  );

export const isTally = ({ kind, node }: Reading): boolean =>
  kind === 'query' && linksAfter(node).some((it) => /^(?:count|exists|doesntExist|sum|avg|min|max)$/.test(nameOf(it)));

/** The ways in which a statement's line reads a relation of `owner` that can have sent it. */
export function readingsOf(
  { frames: [frame], clauses, link }: StepFacts,
  owner: string | undefined,
  app: App,
): Reading[] {
  const root = app.code.tree(frame?.file);
  const mentions = [
    ...linksOnLine(root, frame?.line).flatMap((node) => [
      { name: nameOf(node), kind: isMethodCall(node) ? 'query' : 'property', node } as const,
      ...argumentsOf(node)
        .flatMap(namesIn)
        .map((name) => ({ name, kind: /^load/.test(nameOf(node)) ? 'load' : 'property', node }) as const),
    ]),
    ...(root?.onLine(frame?.line, ...STRINGS) ?? [])
      .filter(
        (node) => node.parent?.type === 'subscript_expression' || nameOf(node.parent?.parent?.parent) === 'data_get',
      )
      .flatMap((node) => namesIn(node).map((name) => ({ name, kind: 'property', node }) as const)),
  ];
  const canHaveSent = ({ target, name }: Relation) =>
    target === undefined
      ? link?.from.some(({ columns }) => columns.some((it) => it.replaceAll('_', '').startsWith(name.toLowerCase())))
      : clauses.tables.some((it) => it.name === tableOf(target, app));
  return mentions.flatMap(({ name, kind, node }) => {
    const relation = relationOf(owner, name, app);
    return relation && canHaveSent(relation) ? { relation, kind, node } : [];
  });
}
