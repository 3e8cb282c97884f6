// The answer to `--why`, in the words that the terminal, the dashboard and MCP share. It imports nothing that needs Node.
import { whereOf } from '../places/labels.js';
import { type NamedPlace, placesOf, type ReportedFinding } from '../places/place.js';
import { counted, figure } from '../rules/figures.js';
import type { ExplainedRepeat, RepeatList, RepeatOutcome } from './repeat-list.js';

const MAX_SHOWN = 30;

const OUTCOMES: Readonly<Record<RepeatOutcome, string>> = {
  reported: 'Reported',
  'other-origin': 'Shown apart',
  ignored: 'Ignored',
  'under-threshold': 'Not reported',
  'rule-off': 'Not reported',
  'no-loop': 'Not reported',
};

/** The ids of the places that fail the run, and of those that the baseline excuses. */
export interface Standings {
  readonly failing: readonly string[];
  readonly known: readonly string[];
}

export interface WhyItem {
  readonly title: string;
  readonly sql: string;
  readonly sentences: readonly string[];
  readonly place: NamedPlace | undefined;
}

export interface WhyAnswer {
  readonly heading: string;
  readonly items: readonly WhyItem[];
  readonly notes: readonly string[];
}

function standingOf({ id }: NamedPlace, { failing, known }: Standings): string {
  if (failing.includes(id)) return 'It fails the run.';
  return known.includes(id) ? 'The baseline knows it, so it fails nothing.' : 'It is only shown, and fails nothing.';
}

function itemOf(repeat: ExplainedRepeat, place: NamedPlace | undefined, standings: Standings | undefined): WhyItem {
  const { outcome, times, unit, occurrences, reason, sql } = repeat;
  const where = whereOf(place ?? repeat);
  const seen = occurrences > 1 ? `, seen ${counted(occurrences, 'time')}` : '';
  // A finding of the app's leaves out what tests and libraries add to it.
  const label = outcome === 'other-origin' && !place ? 'Not reported' : OUTCOMES[outcome];
  return {
    title: `${label}: ${counted(times, 'time')} in ${unit}${where ? ` at ${where}` : ''}${seen}`,
    sql,
    sentences: [
      reason,
      ...(place ? [...place.evidence.reasons, `Its finding is ${place.title} (${place.findingId}).`] : []),
      ...(place && standings ? [standingOf(place, standings)] : []),
    ],
    place,
  };
}

function notesOn({ text, repeats, tables, lines, isPartial }: RepeatList): string[] {
  const partial = isPartial ? ['The run had more repeats and lines than are kept, so some may be missing.'] : [];
  if (repeats.length > MAX_SHOWN)
    return [`… and ${figure(repeats.length - MAX_SHOWN)} smaller ones. Ask for one line to see fewer.`, ...partial];
  if (repeats.length > 0) return partial;
  if (tables.length > 0) return [`${text} had statements, but none was sent twice in one unit of work.`, ...partial];
  if (lines.length > 0) return [`${text} sent statements, but none twice in one unit of work.`, ...partial];
  return [
    `No statement was on a table, or came from a file or line, that matches ${text}. ` +
      'Give a table’s name, a file, or FILE:LINE. Lines are known only with hooks.',
    ...partial,
  ];
}

export function describeWhy(
  list: RepeatList,
  { findings }: { readonly findings: readonly ReportedFinding[] },
  standings?: Standings,
): WhyAnswer {
  const places = new Map(placesOf(findings).map((place) => [place.id, place]));
  const { text, repeats } = list;
  return {
    heading: `Why ${text}: ${repeats.length > 0 ? counted(repeats.length, 'repeat') : 'no repeats'}`,
    items: repeats.slice(0, MAX_SHOWN).map((it) => itemOf(it, places.get(it.placeId ?? ''), standings)),
    notes: notesOn(list),
  };
}
