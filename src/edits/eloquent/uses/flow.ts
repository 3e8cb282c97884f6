// The terms in which a query's models are followed through the app.
import type { SyntaxNode } from '../../syntax.js';
import type { App, Relation } from '../relations.js';

/** One thing that a hint adds to a model. The next leg's is added to the models that this one holds. */
export interface Leg {
  readonly relation: Relation;
  /** The relation's name, or that of an attribute such as `replies_count`. */
  readonly property: string;
}

export interface Trail extends App {
  readonly legs: readonly Leg[];
}

/** What an expression or a variable holds. */
export interface Value {
  /** How many legs lie between the query's models and these. */
  readonly depth: number;
  /** The collections and arrays around them, outermost first, each with the key that they are under if that is known. */
  readonly wraps: readonly (string | undefined)[];
  /** The calls through which it was followed, innermost first. What a function returns goes back to its call. */
  readonly calls: readonly SyntaxNode[];
}

/**
 * `shown`: the models are written out whole. `asked`: code asks what they have loaded. `changed`: code changes one, or
 * what it would load. `lost`: they go where they cannot be followed.
 */
export type DoubtKind = 'shown' | 'asked' | 'changed' | 'lost';

/** What becomes of a value at one place in the code. For a variable, `node` is its scope. */
export type Use = { readonly node: SyntaxNode; readonly value: Value } & (
  | { readonly kind: 'expression' | 'read' | DoubtKind }
  | { readonly kind: 'variable'; readonly name: string; readonly since: number }
);

export const use = (kind: 'expression' | 'read' | DoubtKind, node: SyntaxNode, value: Value): Use[] => [
  { kind, node, value },
];

export const goesTo = (node: SyntaxNode, value: Value): Use[] => use('expression', node, value);

/** The variable holds the value from the index `since` of its file. */
export const intoVariable = (name: string, scope: SyntaxNode, value: Value, since = 0): Use[] => [
  { kind: 'variable', name, since, node: scope, value },
];

export const wrapped = (value: Value, key?: string): Value => ({ ...value, wraps: [key, ...value.wraps] });

export const itemIn = (value: Value): Value => ({ ...value, wraps: value.wraps.slice(1) });

/** Whether eager loading gives several parents these same instances, where each had its own. */
export const isShared = ({ depth }: Value, { legs }: Trail): boolean =>
  legs.slice(0, depth).some(({ relation }) => relation.belongs);

export const modelOf = ({ depth }: Value, { legs }: Trail): string | undefined =>
  legs[depth]?.relation.owner ?? legs.at(-1)?.relation.target;
