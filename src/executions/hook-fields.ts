// Any client can send a hook's messages, so each of their fields is checked and bounded.
import { detached } from '../sql/text-cache.js';
import type { HookedUnitKind } from '../statements/context.js';
import { MAX_CONTEXT_TEXT } from './limits.js';
import { withoutCredentials } from './test-names.js';

export type Fields = Readonly<Record<string, unknown>>;

export const fieldsOf = (value: unknown): Fields =>
  typeof value === 'object' && value !== null ? (value as Fields) : {};

export const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0;

export function textOf(value: unknown): string | undefined {
  if (typeof value !== 'string' || value === '') return undefined;
  return value.length > MAX_CONTEXT_TEXT ? detached(value.slice(0, MAX_CONTEXT_TEXT)) : value;
}

/** A process's id, or the name of a runtime or a library. */
export const shortTextOf = (value: unknown) => textOf(value)?.slice(0, 64);

export function parseMessage(json: string): Fields | undefined {
  try {
    return fieldsOf(JSON.parse(json));
  } catch {
    return undefined;
  }
}

export const unitId = (process: string, id: number) => `${process}/${id}`;

/** The name that reports, budgets and baselines know a unit by. */
export function unitName(kind: HookedUnitKind, given: unknown): string | undefined {
  const name = textOf(given);
  if (name !== undefined && kind === 'test') return withoutCredentials(name);
  return name === undefined || kind === 'request' ? name : `${kind} ${name}`;
}
