// What `fix` prints at its end.
import { diffLines } from '../formats/diff.js';
import type { Style } from '../formats/style.js';
import { printable, wrap } from '../formats/text.js';
import { whereOf } from '../places/labels.js';
import { type NamedPlace, shownId } from '../places/place.js';
import type { Report } from '../report/report.js';
import { counted, figure } from '../rules/figures.js';
import type { KeptEdit, LeftPlace, Outcome } from './rounds.js';

const MAX_UNITS_SHOWN = 3;

const indented = (lines: readonly string[]) => lines.map((line) => `  ${line}`);

const heading = (place: NamedPlace, mark: string, { paint }: Style) =>
  [
    mark,
    paint('bold', printable(place.title)),
    printable(whereOf(place) ?? ''),
    paint('dim', printable(shownId(place))),
  ]
    .filter(Boolean)
    .join('  ');

function statementsOf({ coverage: { routes, tests, scopes } }: Report, unit: string): number | undefined {
  return [...routes, ...scopes, ...tests].find(({ name }) => name === unit)?.statements;
}

function keptBlock({ places, diff }: KeptEdit, { before, after }: Outcome, style: Style): string[] {
  const units = [...new Set(places.flatMap(({ routes, scopes }) => (routes.length > 0 ? routes : scopes)))];
  const figures = units.slice(0, MAX_UNITS_SHOWN).flatMap((unit) => {
    const [from, to] = [statementsOf(before, unit), statementsOf(after, unit)];
    return from === undefined || to === undefined ? [] : `${unit}: ${figure(from)} -> ${counted(to, 'statement')}`;
  });
  const loops = places.reduce((sum, { statements }) => sum + statements, 0);
  return [
    ...places.map((place) => heading(place, style.paint('green', '✔'), style)),
    ...indented(figures.length > 0 ? figures.map(printable) : [`Ends ${counted(loops, 'statement')} of a loop.`]),
    ...indented(diffLines(diff, style)),
  ];
}

function leftBlock({ place, why }: LeftPlace, style: Style): string[] {
  const { safety, summary, diff } = place.cure;
  const lead = safety === 'review' ? 'This edit needs your review.' : 'No edit is known to be safe.';
  return [
    heading(place, style.paint('yellow', '●'), style),
    ...indented(wrap(why ?? `${lead} ${summary}`, style.width - 2)),
    ...indented(diffLines(diff ?? '', style)),
  ];
}

/** `patch` is the file that has the edits, if the source does not. */
export function renderOutcome(outcome: Outcome, patch: string | undefined, style: Style): string {
  const { kept, left, before, after, state } = outcome;
  const section = (title: string, blocks: readonly string[][]) =>
    blocks.length > 0 ? [[style.paint('bold', title)], ...blocks] : [];
  const fixed = kept.reduce((sum, { places }) => sum + places.length, 0);
  const files = counted(state.size, 'file');
  const result = [
    `${counted(fixed, 'place')} fixed, ${figure(left.length)} left.`,
    kept.length > 0 &&
      `Statements: ${figure(before.totals.statements)} before, ${figure(after.totals.statements)} after.`,
    kept.length === 0 || patch ? 'No file was changed.' : `${files} changed.`,
    kept.length > 0 && patch && patch !== '-' && `Apply the edits with: git apply ${printable(patch)}`,
  ];
  const blocks = [
    ...section(
      'Confirmed by a rerun',
      kept.map((edit) => keptBlock(edit, outcome, style)),
    ),
    ...section(
      'Left',
      left.map((place) => leftBlock(place, style)),
    ),
    [`${style.paint('bold', 'pgsleuth fix')}: ${result.filter(Boolean).join(' ')}`],
  ];
  return `\n${blocks.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}
