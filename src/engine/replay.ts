// Analyses capture files, for the `analyze` command.
import { stat } from 'node:fs/promises';
import { readCapture } from '../capture/reader.js';
import type { FactSource } from '../cures/facts.js';
import { matchesAnyFile } from '../policy/patterns.js';
import type { Notice } from '../report/report.js';
import { loadParser } from '../sql/shape.js';
import { causeOf, UserError } from '../user-error.js';
import type { ReportViews } from '../views/views.js';
import { Collector } from './collector.js';
import type { ReplayOptions } from './options.js';
import { tuneForReplay } from './tuning.js';
import { viewsOf } from './views.js';

/** Turns a failure to read the file into a message for the user. */
function unreadable(file: string) {
  return (error: NodeJS.ErrnoException): never => {
    if (!error.syscall) throw error;
    throw new UserError(`Cannot read ${file}: ${causeOf(error)}. Give analyze the files that --record wrote.`);
  };
}

/** Analyses captures as one run. Each has its own catalogs and hashes its keys differently, so no loop spans two. */
export async function replayCaptures(
  files: readonly string[],
  options: ReplayOptions,
): Promise<ReportViews & FactSource> {
  tuneForReplay();
  const stats = await Promise.all(files.map((file) => stat(file).catch(unreadable(file))));
  const bytesInAll = stats.every((it) => it.isFile()) ? stats.reduce((sum, { size }) => sum + size, 0) : 0;
  await loadParser();
  const collector = new Collector(options.policy, { keepsViews: !options.reportOnly });
  const notices: Notice[] = [];
  const isAppCode = matchesAnyFile(options.policy.appCode);
  let bytesRead = 0;
  const onBytes = (bytes: number) => {
    bytesRead += bytes;
    options.onProgress?.(bytesRead, bytesInAll);
  };
  for (const file of files) {
    const before = collector.figures.counts.statements;
    const whole = await readCapture(file, collector, collector.hints, onBytes, isAppCode).catch(unreadable(file));
    collector.endTraffic();
    const { problems = [], whenEmpty = [] } = collector.runEnd ?? {};
    collector.runEnd = undefined;
    const isEmpty = collector.figures.counts.statements === before;
    for (const problem of problems.concat(isEmpty && problems.length === 0 ? whenEmpty : []))
      notices.push({
        kind: 'run-unfinished',
        message: `${file} must be recorded again, as its run had no verdict: ${problem}`,
      });
    if (!whole)
      notices.push({
        kind: 'capture-cut-short',
        message: `${file} was cut short, so the report covers only what it holds.`,
      });
  }
  return viewsOf(collector, options.showValues, () => notices);
}
