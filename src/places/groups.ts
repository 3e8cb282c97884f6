// The dashboard shares this file, so it imports nothing that loads a rule.
import type { SourceLine } from '../rules/finding.js';
import type { NamedPlace } from './place.js';
import { minorLast } from './rank.js';

/** The places that one edit cures. Most often that is one. */
export interface PlaceGroup<Member extends NamedPlace = NamedPlace> {
  /** Outer loops before those nested in them, and then the costliest first. */
  readonly places: readonly [Member, ...Member[]];
  /** Where the edit goes, if the places are several. */
  readonly at: SourceLine | undefined;
  readonly saved: { readonly statements: number; readonly rows: number; readonly timeMs: number };
}

const depth = ({ evidence }: NamedPlace) => evidence.chain.length;

function groupOf<Member extends NamedPlace>(members: readonly Member[]): PlaceGroup<Member>[] {
  const [first, ...rest] = members.toSorted((a, b) => depth(a) - depth(b) || b.cost.timeMs - a.cost.timeMs);
  if (!first) return [];
  const sum = (part: keyof PlaceGroup['saved']) => members.reduce((total, { cost }) => total + cost[part], 0);
  const saved = { statements: sum('statements'), rows: sum('rows'), timeMs: sum('timeMs') };
  return [{ places: [first, ...rest], at: rest.length > 0 ? first.cure.options[0]?.at : undefined, saved }];
}

export const bySaving = (a: PlaceGroup, b: PlaceGroup) =>
  minorLast(a.places[0], b.places[0]) || b.saved.timeMs - a.saved.timeMs;

/** Ranked by what each edit saves. Places that merely share a line or a parent stay apart, as each needs its own edit. */
export function groupByEdit<Member extends NamedPlace>(places: readonly Member[]): PlaceGroup<Member>[] {
  const byEdit = new Map<string | Member, Member[]>();
  for (const place of places) {
    const key = place.cure.key === undefined ? place : `${place.origin} ${place.cure.key}`;
    byEdit.set(key, [...(byEdit.get(key) ?? []), place]);
  }
  return [...byEdit.values()].flatMap(groupOf).sort(bySaving);
}

/** The title of a lone place, or such as `3 places with one cure`. */
export const describeGroup = ({ places }: PlaceGroup): string =>
  places.length === 1 ? places[0].title : `${places.length} places with one cure`;
