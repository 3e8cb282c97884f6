// What the terminal, the Markdown and the MCP server say of places and their cures.
import type { PlaceGroup } from '../places/groups.js';
import { callersOf, frameOf, lineOf, ORIGIN_LABELS, SAFETY_NOTES, sameLine, whereOf } from '../places/labels.js';
import type { NamedPlace } from '../places/place.js';
import { counted, figure } from '../rules/figures.js';
import type { Cure, Finding } from '../rules/finding.js';
import { duration } from './text.js';
import { GUESSED } from './wording.js';

const MAX_FRAMES = 5;
const MAX_BATCHED_SQL = 500;

export const isApp = ({ origin }: Finding) => origin === 'app';

export function describeJointSaving({ saved }: PlaceGroup): string {
  if (saved.statements === 0 && saved.rows === 0) return duration(saved.timeMs);
  const amount = saved.statements > 0 ? counted(saved.statements, 'statement') : counted(saved.rows, 'row');
  return `${amount}, ${duration(saved.timeMs)}`;
}

/** The line to mark in the code. Loops through one shared method differ only in their own lines. */
export const lineToMark = ({ source, loopSource, inLoopBody }: NamedPlace) => (inLoopBody && loopSource) || source;

/** A place's lines, or else its route. */
export const briefWhere = (place: NamedPlace): string | undefined => whereOf(place) ?? place.routes[0];

export const groupWhere = ({ at, places: [first] }: PlaceGroup) => (at ? lineOf(at) : briefWhere(first));

/** The callers of the place's own line, innermost first. */
export function describeCallers(place: NamedPlace): string[] {
  const callers = callersOf(place);
  const more = callers.length > MAX_FRAMES ? [`… and ${figure(callers.length - MAX_FRAMES)} more`] : [];
  return [...callers.slice(0, MAX_FRAMES).map(frameOf), ...more];
}

/** Where the query that fed the loop ran, unless that is the loop's own line. */
export const parentLine = ({ parentSource, source }: Finding) =>
  parentSource && !sameLine(parentSource, source) ? lineOf(parentSource) : undefined;

/** Such as `3 in test set-up, 1 in a migration`. */
export const describeOrigins = (places: readonly NamedPlace[]) =>
  Object.entries(ORIGIN_LABELS)
    .flatMap(([name, label]) => {
      const count = places.filter(({ origin }) => origin === name).length;
      return count > 0 ? `${figure(count)} in ${label}` : [];
    })
    .join(', ');

/** The code to paste. Where a cure is only words, it is the batched SQL, if that is short enough to read. */
export function cureCodeOf({ cure, batched }: Finding): Cure['options'][number] | undefined {
  const fits = batched && batched.sql.length <= MAX_BATCHED_SQL;
  return cure.options[0] ?? (fits ? { title: 'Batched SQL', language: 'sql', code: batched.sql } : undefined);
}

/** How to bind the code that is shown, where that is the batched SQL. It holds the app's names. */
export function bindingNoteOf(finding: Finding): string[] {
  const { batched } = finding;
  return batched && cureCodeOf(finding)?.code === batched.sql ? [batched.note] : [];
}

export const caveatsOf = ({ options: [first], guessed, untested, safety }: Cure): string[] =>
  !first || first.language === 'sql'
    ? []
    : [
        SAFETY_NOTES[safety] ?? [],
        ...(guessed ? [GUESSED] : []),
        ...(untested ? ["This ORM's cures are not run in pgsleuth's tests."] : []),
      ].flat();
