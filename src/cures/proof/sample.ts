import type { Caller, Execution } from '../../executions/execution.js';
import type { Argument, Shown } from '../../statements/statement.js';
import { argumentOfText } from '../../statements/values.js';
import { parametersIn, Source } from '../batch/source.js';

/** A value as Postgres takes it in text. A list that the shape folded into one placeholder is an array. */
export type Bound = string | null | readonly string[];

/** Some executions of one shape, with what it takes to run them again. */
export interface Sample {
  readonly caller: Caller;
  readonly runs: readonly Pick<Execution, 'values' | 'args' | 'rows'>[];
  /** How many there were in all. */
  readonly executions: number;
}

/** Executions kept for a finding's proof. */
export const MAX_SAMPLED = 500;

export function sampleOf(executions: readonly Execution[]): Sample | undefined {
  const [first] = executions;
  if (!first?.values) return undefined;
  const runs = executions.slice(0, MAX_SAMPLED).map(({ values, args, rows }) => ({ values, args, rows }));
  return { caller: first.caller, runs, executions: executions.length };
}

const hasKey = (text: string, argument: Argument) => String(argumentOfText(text)) === String(argument);

/** Values are kept to be read, so one may be cut or rounded. Its key, which was made from all of it, shows that. */
function exact(shown: Shown | undefined, argument: Argument | undefined, folded: boolean): Bound | undefined {
  if (shown === undefined || shown === null) return shown;
  const text = String(shown);
  if (text.endsWith('…') || text.includes('\uFFFD')) return undefined;
  if (!folded) return argument === undefined || Number.isNaN(argument) || hasKey(text, argument) ? text : undefined;
  const [items, keys] = [text.split(', '), [argument ?? []].flat()];
  const whole = items.length === keys.length && items.every((item, at) => hasKey(item, keys[at] ?? Number.NaN));
  return whole ? items : undefined;
}

const FOLDED_PLACEHOLDER = /\$(\d+)(?:::[^$/]+?)? \/\*, \.\.\. \*\//g;

/** A value for each placeholder of a shape's text, or undefined if one of them is not known exactly. */
export function exactValues(sql: string, { values, args }: Sample['runs'][number]): Bound[] | undefined {
  const folded = [...sql.matchAll(FOLDED_PLACEHOLDER)].map(([, number]) => Number(number) - 1);
  const count = parametersIn(new Source(sql).tree).reduce((most, { number = 0 }) => Math.max(most, number), 0);
  const bound = Array.from({ length: count }, (_, slot) => exact(values?.[slot], args[slot], folded.includes(slot)));
  return values && !bound.includes(undefined) ? (bound as Bound[]) : undefined;
}
