import type { ColumnRef, Output } from './query.js';

/** An entry of a FROM list. A table's outputs are one star. */
export interface Range {
  readonly alias: string;
  readonly outputs: readonly Output[];
}

/** The names that one level of a query can see. */
export interface NameScope {
  readonly outer: NameScope | undefined;
  readonly ranges: Range[];
  readonly ctes: Map<string, readonly Output[]>;
  readonly inExpression: boolean;
}

export function innerScope(outer: NameScope | undefined, inExpression = outer?.inExpression ?? false): NameScope {
  return { outer, ranges: [], ctes: new Map(), inExpression };
}

export function findCte(scope: NameScope | undefined, name: string): readonly Output[] | undefined {
  return scope && (scope.ctes.get(name) ?? findCte(scope.outer, name));
}

/** The ranges that a name with this qualifier, or with none, may belong to. */
export function rangesFor(scope: NameScope | undefined, qualifier: string | undefined): readonly Range[] {
  if (!scope) return [];
  const ranges = qualifier === undefined ? scope.ranges : scope.ranges.filter(({ alias }) => alias === qualifier);
  return ranges.length > 0 ? ranges : rangesFor(scope.outer, qualifier);
}

export function findColumn(ranges: readonly Range[], name: string): ColumnRef | undefined {
  const relations: number[] = [];
  for (const { outputs } of ranges) {
    for (const output of outputs) {
      if (output.kind !== 'star') {
        if (output.name === name) return output.kind === 'column' ? output.column : undefined;
      } else if (output.relation !== undefined) relations.push(output.relation);
    }
  }
  return relations.length > 0 ? { relations, name } : undefined;
}

/** Applies a column list, as in `AS t(a, b)`. */
export function renamed(outputs: readonly Output[], names: readonly string[]): readonly Output[] {
  return outputs.map((output, at) => (output.kind === 'star' ? output : { ...output, name: names[at] ?? output.name }));
}
