import type { JudgedReport } from '../gate/budget/verdict.js';
import { functionOf } from '../places/labels.js';
import { shownId } from '../places/place.js';
import { printable } from './text.js';
import * as words from './wording.js';

interface JunitCase {
  readonly group: string;
  readonly name: string;
  /** Absent if the case passed. */
  readonly result?: 'failure' | 'error' | 'skipped';
  readonly lines?: readonly string[];
}

const xml = (text: string) => printable(text).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

function testCase({ group, name, result, lines = [] }: JunitCase): string {
  const open = `    <testcase classname="pgsleuth.${group}" name="${xml(name)}"`;
  if (!result) return `${open}/>`;
  const detail = `<${result} message="${xml(lines[0] ?? '')}">${lines.map(xml).join('\n')}</${result}>`;
  return `${open}>\n      ${detail}\n    </testcase>`;
}

/** A case for the run, for each place and for each limit. A place that does not fail the run is skipped. */
export function renderJunit(report: JudgedReport): string {
  const { problems, limits, fixed, notRun } = report.verdict;
  const { failing, known, others } = words.sections(report);
  const named = ({ rule, title, id }: { rule: string; title: string; id: string }) => ({
    group: xml(rule),
    name: `${title} (${id})`,
  });
  const caseOf = (place: words.JudgedPlace) => {
    const loop = place.isOnly ? undefined : place.path?.at(-1);
    return named({ ...place, id: shownId(place), title: place.title + (loop ? `, in ${functionOf(loop)}` : '') });
  };
  const skipped = (each: words.JudgedPlace, why: string): JunitCase => ({
    ...caseOf(each),
    result: 'skipped',
    lines: [why, each.message, ...words.describeWhere(each).map((line) => `Where: ${line}`)],
  });
  // CI tracks a case by its name, and one finding may have an entry for each of its places.
  const present = new Set(report.findings.flatMap(({ id, fingerprint }) => [id, fingerprint]));
  const isFirst = ({ id }: { id: string }) => present.size < present.add(id).size;
  const cases: JunitCase[] = [
    { group: 'run', name: 'gives a verdict', result: problems.length > 0 ? 'error' : undefined, lines: problems },
    ...failing.map((each): JunitCase => ({ ...caseOf(each), result: 'failure', lines: words.describePlace(each) })),
    ...known.map((each) => skipped(each, 'In the baseline.')),
    ...others.map((each) => skipped(each, words.RAN_BY[each.origin] ?? 'Shown only.')),
    ...notRun.filter(isFirst).map((each): JunitCase => ({ ...named(each), result: 'skipped', lines: ['Not run.'] })),
    ...fixed.filter(isFirst).map(named),
    ...limits.map(
      (limit): JunitCase => ({
        group: limit.key ? 'budget' : 'baseline',
        // The largest unit's label varies between runs, and CI tracks a case by its name.
        name: `${limit.of === 'unit' ? 'each unit' : words.describeSubject(limit)}: ${words.describeMeasure(limit)}`,
        result: limit.excess > 0 ? 'failure' : undefined,
        lines: [words.describeLimit(limit)],
      }),
    ),
  ];
  const count = (result: JunitCase['result']) => cases.filter((each) => each.result === result).length;
  const totals = `name="pgsleuth" tests="${cases.length}" failures="${count('failure')}" errors="${count('error')}"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${totals}>`,
    `  <testsuite ${totals} skipped="${count('skipped')}">`,
    ...cases.map(testCase),
    '  </testsuite>',
    '</testsuites>\n',
  ].join('\n');
}
