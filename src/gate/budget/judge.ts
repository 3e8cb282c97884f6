import { MAX_CALL_PATHS } from '../../places/limits.js';
import { MAX_ROUTES, MAX_SCOPE_NAMES } from '../../report/limits.js';
import type { Notice, Report } from '../../report/report.js';
import { figure } from '../../rules/figures.js';
import type { Baseline, BaselineFile } from '../baseline/baseline.js';
import { compare } from '../baseline/compare.js';
import { compareCounts } from '../baseline/counts.js';
import { sortPlaces } from '../baseline/failures.js';
import { lostHooks } from '../baseline/hooks.js';
import { withCurrentNames } from '../baseline/names.js';
import { updateBaseline } from '../baseline/update.js';
import type { Settings } from '../config/settings.js';
import { applyBudgets } from './budgets.js';
import type { Verdict } from './verdict.js';
import { baselineWarnings, ignoreWarnings, overlapWarnings } from './warnings.js';

/** What the report cannot know about its run. Each is a sentence for the user. */
export interface Circumstances {
  /** How the wrapped command failed, if it did. */
  readonly commandFailure?: string;
  /** Why the report may cover only part of the run. */
  readonly doubts?: readonly string[];
  /** What to say if the report holds no statement. */
  readonly whenEmpty: string;
}

const LOSSES: readonly Notice['kind'][] = [
  'traffic-dropped',
  'capture-cut-short',
  'limit-reached',
  'run-unfinished',
  'connection-unseen',
];

const isLoss = ({ kind }: Notice) => LOSSES.includes(kind);

function reasonsForNoVerdict(report: Report, { doubts = [], whenEmpty }: Circumstances): string[] {
  const losses = report.notices.filter(isLoss).map(({ message }) => message);
  if (!report.complete && losses.length === 0) losses.push('Some traffic was dropped or could not be decoded.');
  const reasons = [...doubts, ...losses];
  return reasons.length === 0 && report.totals.statements === 0 ? [whenEmpty] : reasons;
}

/** Limits that hide no finding, and so matter only where what they leave out is judged. */
function overflows({ findings, coverage, routes }: Report, settings: Settings, { content, update }: BaselineFile) {
  const sites =
    (update || (content && content.olderFormat !== 1)) &&
    findings.some(({ moreSites, origin }) => moreSites && settings.origins.includes(origin));
  const budgeted = (section: 'routes' | 'scopes') => settings.budgetsFromBaseline || section in settings.budgets;
  return [
    sites && `Only the first ${figure(MAX_CALL_PATHS)} call paths of findings are kept, and the baseline needs all.`,
    budgeted('scopes') &&
      coverage.tests.length >= MAX_SCOPE_NAMES &&
      `Only ${figure(MAX_SCOPE_NAMES)} tests are counted.`,
    budgeted('routes') && routes.length >= MAX_ROUTES && `Only ${figure(MAX_ROUTES)} routes are counted.`,
  ].filter((it) => typeof it === 'string');
}

/** Gives the verdict, and the baseline to write if one was asked for and the run passed. */
export function judge(
  report: Report,
  settings: Settings,
  stored: BaselineFile,
  circumstances: Circumstances,
): { verdict: Verdict; newBaseline?: Baseline } {
  const baseline = { ...stored, content: stored.content && withCurrentNames(stored.content, report) };
  const { file, content, update } = baseline;
  const { commandFailure } = circumstances;
  const comparison = compare(report, settings, content);
  const unsure = [...reasonsForNoVerdict(report, circumstances), ...overflows(report, settings, baseline)];
  // A run that was cut short, or saw nothing, has a better explanation already.
  if (!commandFailure && unsure.length === 0) unsure.push(...lostHooks(report, baseline, comparison));
  const problems = commandFailure ? [commandFailure, ...unsure] : unsure;
  const whole = problems.length === 0;

  const pairs = compareCounts(report, settings, baseline, comparison);
  const sorted = sortPlaces(report, settings, comparison, content);
  const budgets = applyBudgets(report, settings);
  // What a partial run lacks has not been fixed.
  const counts = update ? [] : pairs.flatMap(({ changes }) => changes).filter(({ excess }) => whole || excess > 0);
  const limits = [...budgets.limits, ...counts];
  const failures = update ? [] : sorted.failures;

  const over = failures.length > 0 || limits.some(({ excess }) => excess > 0);
  const exitCode = commandFailure ? 4 : !whole ? 3 : over ? 1 : 0;
  const updated = update && exitCode === 0 ? updateBaseline(report, settings, baseline, comparison, pairs) : undefined;
  const notices = report.notices.filter((notice) => !isLoss(notice)).map(({ message }) => message);
  const advice = [
    ...budgets.warnings,
    ...ignoreWarnings(report, settings),
    ...(update ? [] : baselineWarnings(baseline, settings, comparison, pairs)),
  ];
  const judged = new Set(comparison.places.flatMap(({ findings }) => findings));
  return {
    newBaseline: updated?.baseline,
    verdict: {
      exitCode,
      problems,
      warnings: [...notices, ...(whole ? advice : []), ...overlapWarnings(report)],
      failOn: settings.failOn,
      failures,
      // Only the file on disk excuses anything.
      known: updated ? report.findings.filter((it) => judged.has(it)).map(({ id }) => id) : sorted.known,
      failingPlaces: update ? [] : sorted.failingPlaces,
      knownPlaces: updated
        ? comparison.places.flatMap(({ members }) => members.map(({ id }) => id))
        : sorted.knownPlaces,
      fixed: whole ? comparison.fixed : [],
      notRun: whole && !(updated && baseline.prune) ? comparison.notRun : [],
      accepted: updated?.accepted ?? [],
      dropped: updated?.dropped ?? [],
      limits,
      baseline: { file, state: updated ? 'updated' : update ? 'not-updated' : content ? 'compared' : 'absent' },
    },
  };
}
