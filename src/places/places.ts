// Makes a finding's places from its call paths. That waits for the report, as only the whole run shows its helpers.
import { type Adviser, adviceFor } from '../cures/advice.js';
import { preloadings } from '../cures/cure.js';
import type { PlaceFacts } from '../cures/place-facts.js';
import { roundMs } from '../executions/execution.js';
import { grouped } from '../executions/lists.js';
import type { Cost } from '../rules/finding.js';
import type { Saving } from '../rules/rule.js';
import type { Helpers } from './helpers.js';
import { digest } from './identity.js';
import { functionOf, lineOf } from './labels.js';
import { type Lines, lineAmong, linesOf, withoutFlags } from './lines.js';
import type { Place } from './place.js';
import { addTallies, type KeptOccurrence, type Tally } from './tally.js';

/** What the whole run knows. */
export interface Advising extends Adviser {
  readonly rttMs: number;
  hasScopes(): boolean;
  helpers(): Helpers;
}

/** The call paths that make one place. */
export interface PlaceTally {
  readonly id: string;
  readonly lines: Lines;
  readonly tally: Tally;
  readonly pathKeys: readonly string[];
}

function linesOfExample({ callPath, source, parentSource }: KeptOccurrence, helpers: Helpers): Lines {
  const lines: Lines = callPath ? linesOf(callPath, helpers) : { source };
  return { ...lines, parentSource: lines.parentSource ?? parentSource };
}

const inLineOrder = new Intl.Collator('en', { numeric: true }).compare;

/** `paths` are those of one finding. Places that differ only in their lines are numbered in the order of the code. */
export function joinCallPaths(paths: readonly Tally[], helpers: Helpers): PlaceTally[] {
  const located = paths.map((tally) => {
    const { example, largest } = tally;
    const lines = linesOfExample(example, helpers);
    const { path, source, parentSource } = lines;
    const name = [example.origin, ...(path?.map(functionOf) ?? [largest.spelling, example.route, source?.file])];
    const key = [...name, ...[...(path ?? [source]), parentSource].map((it) => it && lineOf(it))].join('\0');
    return { tally, lines, key, id: `${example.id}-${digest(name.join('\0')).slice(0, 6)}` };
  });
  const taken = new Map<string, number>();
  return grouped(
    located.sort((a, b) => inLineOrder(a.key, b.key)),
    ({ key }) => key,
  ).map((same) => {
    const tally = same.map((it) => it.tally).reduce(addTallies);
    const { id, lines } = same.find((it) => it.tally.example === tally.example) as (typeof same)[number];
    const nth = (taken.get(id) ?? 0) + 1;
    taken.set(id, nth);
    return { id: nth > 1 ? `${id}-${nth}` : id, lines, tally, pathKeys: same.map((it) => it.tally.example.pathKey) };
  });
}

/** Cures are cached by the identity of a place's facts, so those stay the same object while the place's lines do. */
const factsByExample = new WeakMap<KeptOccurrence, { readonly lines: string; readonly facts: PlaceFacts }>();

function factsAt(example: KeptOccurrence, { source, parentSource }: Lines, helpers: Helpers): PlaceFacts {
  const { callPath, rootFrames, facts } = example;
  if (!callPath) return facts;
  const isNested = facts.chain.length > 2;
  const rootSource = isNested ? (lineAmong(rootFrames, helpers) ?? facts.rootSource) : (parentSource ?? source);
  const lines = JSON.stringify([source, parentSource, rootSource]);
  if (factsByExample.get(example)?.lines !== lines)
    factsByExample.set(example, { lines, facts: { ...facts, source, parentSource, rootSource } });
  return factsByExample.get(example)?.facts ?? facts;
}

export const costOf = (saved: Saving, rttMs: number): Cost => ({
  ...saved,
  timeMs: roundMs(saved.timeMs),
  projectedMs: roundMs(saved.timeMs + saved.roundTrips * rttMs),
  rttMs,
});

export function describePlace({ id, lines, tally }: PlaceTally, advising: Advising): Place {
  const { example, largest, statements, occurrences, traits, routes, scopes } = tally;
  const { rule, form, confidence, origin, message, evidence, unitId, stack } = example;
  const advice = adviceFor(factsAt(example, lines, advising.helpers()), traits, advising);
  const saved = preloadings.has(advice.cure) ? tally.preloaded : tally.inPlace;
  return {
    ...{ id, rule, form, confidence, origin },
    ...lines,
    route: lines.path ? undefined : example.route,
    ...largest,
    ...{ statements, occurrences, traits, routes, scopes },
    sessionLoads: tally.sessionLoads || undefined,
    readTwice: tally.readTwice || undefined,
    outsideScopes: advising.hasScopes() ? tally.unscoped : undefined,
    message,
    evidence: { ...evidence, unitId },
    saved: { ...saved, timeMs: roundMs(saved.timeMs) },
    cost: costOf(saved, advising.rttMs),
    ...advice,
    stack: stack && withoutFlags(stack),
  };
}
