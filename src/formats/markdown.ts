import type { JudgedReport, Limit } from '../gate/budget/verdict.js';
import { describeGroup, groupByEdit, type PlaceGroup } from '../places/groups.js';
import { lineOf, ORIGIN_LABELS, parentRole } from '../places/labels.js';
import { figure } from '../rules/figures.js';
import {
  bindingNoteOf,
  caveatsOf,
  cureCodeOf,
  describeCallers,
  describeJointSaving,
  describeOrigins,
  groupWhere,
  isApp,
  parentLine,
} from './items.js';
import { printable, printableLines, shorten } from './text.js';
import * as words from './wording.js';

/** A pull request comment on GitHub holds 65,536 characters. */
const MAX_COMMENT = 65_000;
const IN_FULL = 5;
const IN_BRIEF = 25;
const MAX_TEXT = 200;
const MAX_CODE = 1000;
const MAX_CURE = 4000;

const fenceFor = (text: string, least: number) =>
  '`'.repeat(Math.max(least, ...(text.match(/`+/g) ?? []).map((run) => run.length + 1)));

/** In a code span, a name is neither markup nor a mention, an issue number or a link. */
function code(text: string): string {
  const line = shorten(printable(text), MAX_TEXT);
  const fence = fenceFor(line, 1);
  return fence.length > 1 ? `${fence} ${line} ${fence}` : fence + line + fence;
}

const cell = (text: string) => code(text).replaceAll('|', '\\|');

/** A word joiner after `@` keeps an annotation such as `@BatchSize` from notifying a user of that name. */
const prose = (text: string) =>
  shorten(printable(text), MAX_CODE)
    .replace(/[\\`*_[\]<>&|~#$!]|^[-+=]|(?<=^\d+)[.)]|:(?=\/\/)|(?<=www)\./g, '\\$&')
    .replaceAll('@', '@&#8288;');

function block(language: string, text: string): string {
  const body = printableLines(text).join('\n');
  const fence = fenceFor(body, 3);
  return `${fence}${language}\n${body}\n${fence}`;
}

/** Code that is too long is left out, as a cure with its middle cut must not be pasted. */
function cureSection(place: words.JudgedPlace): string[] {
  const { cure } = place;
  const option = cureCodeOf(place);
  const at = option?.at ? [`At ${code(lineOf(option.at))}:`] : [];
  const said = [
    '**Cure.**',
    prose(cure.summary),
    ...bindingNoteOf(place).map((note) => prose(note)),
    ...caveatsOf(cure),
    ...at,
  ].join(' ');
  if (!option) return [said];
  return [
    said,
    option.code.length > MAX_CURE ? 'The code is in the JSON report.' : block(option.language, option.code),
  ];
}

function placeSection(place: words.JudgedPlace, level: string, inFull: boolean): string[] {
  const statements = place.evidence.chain
    .slice(-2)
    .map(({ executions, sql }) => block('sql', `-- ${figure(executions)} ×\n${shorten(sql, MAX_CODE)}`));
  const callers = inFull ? describeCallers(place) : [];
  const why = words.whyFailing(place);
  const parent = parentLine(place);
  return [
    `${level} ${place.rule}: ${code(place.title)}${why ? ` (${why})` : ''}`,
    ...(inFull ? [prose(place.message), ...statements] : place.source ? [] : statements.slice(-1)),
    [
      ...words.describeWhere(place).map((line) => `- Where: ${code(line)}`),
      ...(callers.length > 0 ? [`- Called from: ${callers.map(code).join(', ')}`] : []),
      ...(parent ? [`- ${parentRole(place)}: ${code(parent)}`] : []),
      ...(isApp(place) ? [] : [`- Run by: ${ORIGIN_LABELS[place.origin]}`]),
      `- Waste: ${words.describeSaving(place)}`,
      `- Id: ${code(place.findingId)}, ${place.confidence} confidence`,
    ].join('\n'),
  ];
}

function groupRow(group: PlaceGroup): string {
  const [{ rule }, other] = group.places;
  const where = groupWhere(group);
  const what = (other ? '' : `${rule}: `) + code(describeGroup(group));
  return `- ${what}${where ? ` at ${code(where)}` : ''} (${describeJointSaving(group)})`;
}

function groupSection(group: PlaceGroup<words.JudgedPlace>, inFull: boolean): string {
  const { places } = group;
  const heading = places.length > 1 ? [`### ${groupRow(group).slice(2)}`] : [];
  const parts = places.flatMap((place, at) => placeSection(place, heading[0] ? '####' : '###', inFull && at === 0));
  return [...heading, ...parts, ...cureSection(places[0])].join('\n\n');
}

/** As many as `room` holds get their place and cure, and the rest a line each. */
function failingSections(groups: readonly PlaceGroup<words.JudgedPlace>[], room: number): string[] {
  const sections: string[] = [];
  const rest = () => section('Also failing', groups.slice(sections.length).map(groupRow));
  let left = room - IN_BRIEF * 3 * MAX_TEXT;
  for (const group of groups) {
    const text = groupSection(group, sections.length < IN_FULL);
    left -= text.length + 2;
    if (left < 0) break;
    sections.push(text);
  }
  const further = sections.slice(IN_FULL);
  return [...sections.slice(0, IN_FULL), ...folded(`${figure(further.length)} more to fix`, further), ...rest()];
}

const folded = (summary: string, paragraphs: readonly string[]) =>
  paragraphs.length === 0 ? [] : [`<details><summary>${summary}</summary>`, ...paragraphs, '</details>'];

function section(title: string, lines: readonly string[], header: readonly string[] = []): string[] {
  if (lines.length === 0) return [];
  const more = lines.length > IN_BRIEF ? [`… and ${figure(lines.length - IN_BRIEF)} more.`] : [];
  return [`### ${title}`, [...header, ...lines.slice(0, IN_BRIEF)].join('\n'), ...more];
}

function limitRow(limit: Limit): string {
  const figures = [figure(limit.limit), figure(limit.actual), `**+${figure(limit.excess)}**`];
  const subject = cell(words.describeSubject(limit));
  return `| ${[subject, words.describeMeasure(limit), ...figures, cell(words.describeOrigin(limit))].join(' | ')} |`;
}

/** For a pull request comment or a job summary. */
export function renderMarkdown(report: JudgedReport): string {
  const { verdict } = report;
  const { failing, others, exceeded } = words.sections(report);
  const apart = others.filter((place) => !isApp(place));
  const outcome = words.OUTCOMES[verdict.exitCode].toLowerCase();
  const head = [
    `## ${verdict.exitCode === 0 ? '✅' : '❌'} pgsleuth: ${outcome}`,
    [words.tally(report), words.describeCounts(report.totals)].filter(Boolean).join(' · '),
    prose(words.describeDatabases(report).join(' ')),
    ...verdict.problems.map((problem) => `> ${prose(problem)}`),
    prose(words.nextStep(report) ?? ''),
    ...section('Over the limit', exceeded.map(limitRow), [
      '| Where | Measure | Limit | Actual | Excess | Set in |',
      '|---|---|--:|--:|--:|---|',
    ]),
  ];
  const tail = [
    ...words.baselineChanges(report).flatMap(({ title, lines }) =>
      section(
        title,
        lines.map((line) => `- ${code(line)}`),
      ),
    ),
    ...section('Shown only', groupByEdit(others.filter(isApp)).map(groupRow)),
    ...folded(describeOrigins(apart), section("Outside the app's code", groupByEdit(apart).map(groupRow))),
    ...section(
      'Warnings',
      verdict.warnings.map((warning) => `- ${prose(warning)}`),
    ),
  ];
  const room = MAX_COMMENT - [...head, ...tail].join('\n\n').length;
  const paragraphs = [...head, ...failingSections(groupByEdit(failing), room), ...tail];
  return `${paragraphs.filter(Boolean).join('\n\n')}\n`;
}
