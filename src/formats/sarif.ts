import { relative } from 'node:path';
import { grouped } from '../executions/lists.js';
import type { JudgedReport } from '../gate/budget/verdict.js';
import { ORIGIN_LABELS, sameLine } from '../places/labels.js';
import type { Cure, Edit } from '../rules/cure.js';
import { RULE_IDS, type SourceLine } from '../rules/finding.js';
import { RULE_PURPOSES } from '../rules/ids.js';
import { inCheckout } from './checkout.js';
import { cureCodeOf, isApp, lineToMark } from './items.js';
import { printable, printableLines, shorten } from './text.js';
import * as words from './wording.js';

const MAX_LINE = 1000;

/** In a SARIF message, brackets make a link and braces a placeholder. */
const message = (lines: readonly string[]) => ({
  text: lines
    .map((line) => shorten(printable(line), MAX_LINE))
    .join('\n')
    .replace(/[\\[\]]/g, '\\$&')
    .replace(/[{}]/g, '$&$&'),
});

function artifactAt(path: string) {
  const encoded = printable(path).split(/[\\/]/).map(encodeURIComponent).join('/');
  return /^([\\/]|\w:[\\/])/.test(path)
    ? { uri: `file:///${encoded.replace(/^\/+/, '').replace(/^(\w)%3A/, '$1:')}` }
    : { uri: encoded, uriBaseId: '%SRCROOT%' };
}

function locationOf({ file, line }: SourceLine, checkout: string) {
  const artifactLocation = artifactAt(inCheckout(file, checkout) ?? file);
  return { physicalLocation: { artifactLocation, region: line ? { startLine: line } : undefined } };
}

function fixesOf({ edits, safety, options }: Cure, checkout: string) {
  if (edits.length === 0) return undefined;
  const artifactChanges = grouped(edits, ({ file }) => file).map((same) => {
    const { file } = same[0] as Edit;
    // The file may be a new one, so it is not looked for.
    const path = relative(checkout, file);
    const artifactLocation = artifactAt(path.startsWith('..') ? file : path);
    const replacements = same.map(({ line, column, endLine, endColumn, text }) => ({
      deletedRegion: { startLine: line, startColumn: column, endLine, endColumn },
      insertedContent: { text },
    }));
    return { artifactLocation, replacements };
  });
  return [{ description: message([options[0]?.title ?? 'Edit']), artifactChanges, properties: { safety } }];
}

function resultOf(place: words.JudgedPlace, report: JudgedReport, checkout: string) {
  const { id, findingId, rule, title, source, parentSource, stack = [], origin, confidence, routes, scopes } = place;
  const { baseline } = report.verdict;
  const option = cureCodeOf(place);
  const marked = lineToMark(place);
  const related = [
    [source, 'The line that sent the statement'] as const,
    [parentSource, rule === 'duplicate-query' ? 'The first query' : 'The query that fed the loop'] as const,
  ].flatMap(([line, role]) => (line && !sameLine(line, marked) ? [[line, role] as const] : []));
  return {
    ruleId: rule,
    ruleIndex: RULE_IDS.indexOf(rule),
    level: 'error',
    message: message([
      title + (isApp(place) ? '' : ` (only in ${ORIGIN_LABELS[origin]})`),
      ...words.describePlace(place),
      ...(option ? printableLines(option.code) : []),
    ]),
    // GitHub refuses a whole file in which one result has no location. The baseline is where such a place is accepted.
    locations: [locationOf(marked ?? { file: baseline.file, line: 1 }, checkout)],
    relatedLocations:
      related.length > 0
        ? related.map(([line, role], at) => ({ id: at + 1, ...locationOf(line, checkout), message: message([role]) }))
        : undefined,
    stacks:
      stack.length > 0
        ? [
            {
              frames: stack.map((frame) => ({
                location: {
                  ...locationOf(frame, checkout),
                  message: frame.function ? message([frame.function]) : undefined,
                },
              })),
            },
          ]
        : undefined,
    fixes: fixesOf(place.cure, checkout),
    partialFingerprints: { 'pgsleuthFinding/v1': findingId, 'pgsleuthPlace/v1': id },
    baselineState: baseline.state === 'absent' ? undefined : place.failure?.why === 'grown' ? 'updated' : 'new',
    properties: { confidence, origin, routes: routes.map(printable), tests: scopes.map(printable), cost: place.cost },
  };
}

/**
 * SARIF 2.1.0, with a result for each place that fails the run and for no other. GitHub's code scanning opens an alert
 * for every result, whatever its `level`, `suppressions` or `baselineState`.
 */
export function renderSarif(report: JudgedReport, checkout: string, version: string): string {
  const { problems, warnings } = report.verdict;
  const notifications = (level: string, texts: readonly string[]) =>
    texts.map((text) => ({ level, message: message([text]) }));
  const rules = RULE_IDS.map((id) => ({
    id,
    shortDescription: { text: RULE_PURPOSES[id] },
    fullDescription: { text: `${RULE_PURPOSES[id]}.` },
    help: { text: `Each result gives its cure. The rule is described in pgsleuth's docs/rules/${id}.md.` },
    properties: { tags: ['performance'] },
  }));
  const run = {
    tool: { driver: { name: 'pgsleuth', semanticVersion: version, rules } },
    columnKind: 'utf16CodeUnits',
    invocations: [
      {
        executionSuccessful: problems.length === 0,
        toolExecutionNotifications: [...notifications('error', problems), ...notifications('warning', warnings)],
      },
    ],
    results: words.sections(report).failing.map((place) => resultOf(place, report, checkout)),
  };
  const log = { $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] };
  return `${JSON.stringify(log, null, 2)}\n`;
}
