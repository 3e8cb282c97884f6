import type { JudgedReport, Limit } from '../gate/budget/verdict.js';
import { figure } from '../rules/figures.js';
import { printable, printableLines, shorten } from './text.js';
import * as words from './wording.js';

// Together these keep the text under the 65,536 characters of a pull request comment on GitHub.
const IN_FULL = 5;
const IN_BRIEF = 25;
const MAX_TEXT = 200;
const MAX_CODE = 1000;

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
  const body = printableLines(shorten(text, MAX_CODE)).join('\n');
  const fence = fenceFor(body, 3);
  return `${fence}${language}\n${body}\n${fence}`;
}

function findingSection(finding: words.FailingFinding): string[] {
  const [option] = finding.cure.options;
  const statements = finding.evidence.chain.slice(-2);
  return [
    `### ${finding.rule}: ${code(finding.title)}`,
    prose(finding.message),
    ...statements.map(({ executions, sql }) => block('sql', `-- ${figure(executions)} ×\n${sql}`)),
    [
      ...words.describePlaces(finding).map((place) => `- Where: ${code(place)}`),
      `- Waste: ${words.describeSaving(finding)}`,
      `- Id: ${code(finding.id)}, ${finding.confidence} confidence`,
    ].join('\n'),
    `**Cure.** ${prose(finding.cure.summary)}${option && finding.cure.guessed ? ` ${words.GUESSED}` : ''}`,
    ...(option ? [block(option.language, option.code)] : []),
  ];
}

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
  const { failing, others, exceeded, shrunk } = words.sections(report);
  const brief = ({ rule, title, confidence }: words.FailingFinding) => `- ${rule}: ${code(title)} (${confidence})`;
  const outcome = words.OUTCOMES[verdict.exitCode].toLowerCase();
  const paragraphs = [
    `## ${verdict.exitCode === 0 ? '✅' : '❌'} pgsleuth: ${outcome}`,
    [words.tally(report), words.describeCounts(report.totals)].filter(Boolean).join(' · '),
    ...verdict.problems.map((problem) => `> ${prose(problem)}`),
    prose(words.nextStep(report) ?? ''),
    ...section('Over the limit', exceeded.map(limitRow), [
      '| Where | Measure | Limit | Actual | Excess | Set in |',
      '|---|---|--:|--:|--:|---|',
    ]),
    ...failing.slice(0, IN_FULL).flatMap(findingSection),
    ...section('Also failing', failing.slice(IN_FULL).map(brief)),
    ...section('Fixed since the baseline', [
      ...verdict.fixed.map((entry) => `- ${prose(entry.rule)}: ${code(words.describeFixed(entry))}`),
      ...words.describeShrunk(shrunk).map((line) => `- ${code(line)}`),
    ]),
    ...section('Shown only', others.map(brief)),
    ...section(
      'Warnings',
      verdict.warnings.map((warning) => `- ${prose(warning)}`),
    ),
  ];
  return `${paragraphs.filter(Boolean).join('\n\n')}\n`;
}
