import type { Notice, Report } from '../../findings/report.js';
import { counted } from '../../rules/figures.js';
import { type Baseline, type BaselineFile, baselineOf } from '../baseline/baseline.js';
import { changedScopes, fixedFindings, sortFindings } from '../baseline/compare.js';
import type { Settings } from '../config/settings.js';
import { applyBudgets } from './budgets.js';
import type { Verdict } from './verdict.js';

/** What the report cannot know about its run. Each is a sentence for the user. */
export interface Circumstances {
  /** How the wrapped command failed, if it did. */
  readonly commandFailure?: string;
  /** Why the report may cover only part of the run. */
  readonly doubts?: readonly string[];
  /** What to say if the report holds no statement. */
  readonly whenEmpty: string;
}

const isLoss = ({ kind }: Notice) =>
  kind === 'traffic-dropped' || kind === 'capture-cut-short' || kind === 'limit-reached';

function reasonsForNoVerdict(report: Report, { doubts = [], whenEmpty }: Circumstances): string[] {
  const losses = report.notices.filter(isLoss).map(({ message }) => message);
  if (!report.complete && losses.length === 0) losses.push('Some traffic was dropped or could not be decoded.');
  const reasons = [...doubts, ...losses];
  return reasons.length === 0 && report.totals.statements === 0 ? [whenEmpty] : reasons;
}

function overlapWarnings({ scopes }: Report): string[] {
  const overlapped = scopes.filter((scope) => scope.overlapped);
  if (overlapped.length === 0) return [];
  return [
    `${counted(overlapped.length, 'scope')}, such as "${overlapped[0]?.name}", overlapped with others. Their counts are ` +
      'mixed, and the baseline skips them. Give parallel scopes a database or application filter.',
  ];
}

/** Gives the verdict, and the baseline to write if one was asked for and the run passed. */
export function judge(
  report: Report,
  settings: Settings,
  { file, content, update }: BaselineFile,
  circumstances: Circumstances,
): { verdict: Verdict; newBaseline?: Baseline } {
  const { failOn } = settings;
  const { commandFailure } = circumstances;
  const unsure = reasonsForNoVerdict(report, circumstances);
  const problems = commandFailure ? [commandFailure, ...unsure] : unsure;
  const whole = problems.length === 0;

  const accepted = update ? baselineOf(report, failOn, content) : content;
  const { failures, known } = sortFindings(report, failOn, accepted);
  const budgets = applyBudgets(report, settings);
  // What a partial run lacks has not been fixed.
  const scopes = changedScopes(report, file, accepted).filter(({ excess }) => whole || excess > 0);
  const limits = [...budgets.limits, ...scopes];

  const over = failures.length > 0 || limits.some(({ excess }) => excess > 0);
  const exitCode = commandFailure ? 4 : !whole ? 3 : over ? 1 : 0;
  const updated = update && exitCode === 0;
  const notices = report.notices.filter((notice) => !isLoss(notice)).map(({ message }) => message);
  return {
    newBaseline: updated ? accepted : undefined,
    verdict: {
      exitCode,
      problems,
      warnings: [...notices, ...(whole ? budgets.warnings : []), ...overlapWarnings(report)],
      failOn,
      failures,
      // Only the file on disk excuses anything.
      known: update && !updated ? sortFindings(report, failOn, content).known : known,
      fixed: whole ? fixedFindings(report, failOn, content) : [],
      limits,
      baseline: { file, state: updated ? 'updated' : update ? 'not-updated' : content ? 'compared' : 'absent' },
    },
  };
}
