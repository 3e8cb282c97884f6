// Any client can send a hook's messages, so each of their fields is checked and bounded.
import { detached } from '../sql/text-cache.js';
import { BUILT_FLAGS, type BuildFrame, type Built, type HookedUnitKind } from '../statements/context.js';
import { MAX_BUILD_FRAMES, MAX_BUILD_STEPS, MAX_CONTEXT_TEXT, MAX_PRELOADS } from './limits.js';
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

const listOf = (value: unknown, most: number): unknown[] => (Array.isArray(value) ? value.slice(0, most) : []);

export function builtOf(value: unknown, relative: (file: string) => string): Built {
  const { steps, preloads, flags, through } = fieldsOf(value);
  const frameOf = (frame: unknown): BuildFrame[] => {
    const [path, line, name, column] = listOf(frame, 4);
    const file = textOf(path);
    if (!file || !isCount(line)) return [];
    return [{ file: relative(file), line, function: textOf(name), column: isCount(column) ? column : undefined }];
  };
  return {
    steps: listOf(steps, MAX_BUILD_STEPS).map((step) => listOf(step, MAX_BUILD_FRAMES).flatMap(frameOf)),
    preloads: listOf(preloads, MAX_PRELOADS).flatMap((it) => textOf(it) ?? []),
    flags: BUILT_FLAGS.filter((flag) => Array.isArray(flags) && flags.includes(flag)),
    through: textOf(through),
  };
}
