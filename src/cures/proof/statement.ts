import { parametersIn, Source } from '../batch/source.js';
import { looselyTyped } from '../batch/untyped.js';
import type { Bound } from './sample.js';

export type Parameter = Bound | readonly Bound[];

export interface Runnable {
  readonly text: string;
  readonly values: readonly Parameter[];
}

const NUMBER = /^-?\d+(?:\.\d+)?$/;

/**
 * Prepares a text whose placeholders are a shape's, for one execution or many. Postgres wants them numbered without gaps,
 * and a number that was a literal must be one again where nothing else gives it a type. `keys` are always bound.
 */
export function binder(sql: string, first: readonly Parameter[], keys: readonly number[] = []) {
  const source = new Source(sql);
  const literals = looselyTyped(source.tree).filter((number) => {
    const value = first[number - 1];
    return !keys.includes(number) && typeof value === 'string' && NUMBER.test(value);
  });
  const bound: number[] = [];
  for (const { number = 0, location } of parametersIn(source.tree)) {
    const token = source.at(location);
    if (!literals.includes(number) && !bound.includes(number)) bound.push(number);
    source.replace(
      [token, token],
      literals.includes(number) ? `(${first[number - 1]})` : `$${bound.indexOf(number) + 1}`,
    );
  }
  const text = source.toString();
  return (values: readonly Parameter[]): Runnable => ({
    text,
    values: bound.map((number) => values[number - 1] ?? null),
  });
}
