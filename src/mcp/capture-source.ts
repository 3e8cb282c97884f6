import { stat } from 'node:fs/promises';
import type { Policy } from '../policy/policy.js';
import { beforeOf } from '../report/comparison.js';
import type { Before, Report } from '../report/report.js';
import type { ReportViews } from '../views/views.js';
import type { FindingSource } from './source.js';

type Analyze = (asked: Pick<Policy, 'knownPlaces' | 'why'>) => Promise<Pick<ReportViews, 'report' | 'why'>>;

/** Captures, which `analyze` reads again whenever one has changed. Until one is marked, `before` is the last reading. */
export function captureSource(files: readonly string[], analyze: Analyze): FindingSource {
  let last: { stamp: string; report: Report } | undefined;
  let before: Before | undefined;
  let marked = false;
  let queue: Promise<unknown> = Promise.resolve();

  async function read(): Promise<Report> {
    const stats = await Promise.all(files.map((file) => stat(file).catch(() => undefined)));
    const stamp = stats.map((it) => `${it?.mtimeMs} ${it?.size}`).join();
    if (last?.stamp === stamp) return last.report;
    const former = last && !marked ? beforeOf(last.report, Date.now()) : before;
    const report = await (await analyze({ knownPlaces: former?.places })).report();
    before = former;
    last = { stamp, report };
    return report;
  }

  /** One reading at a time, so that calls which come together share it. */
  function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const reading = queue.then(work);
    queue = reading.catch(() => undefined);
    return reading;
  }

  return {
    report: async () => ({ ...(await inTurn(read)), before }),
    async why(text) {
      const list = await inTurn(async () => (await analyze({ why: text })).why(text));
      if (!list) throw new Error('The repeats of the capture were not kept.');
      return list;
    },
    async prove() {
      throw new Error('A proof needs the database, and a capture has none. Run pgsleuth mcp against "pgsleuth serve".');
    },
    async markBefore() {
      before = beforeOf(await inTurn(read), Date.now());
      marked = true;
      return `Make the edit, record the same run again with "pgsleuth check --record ${files[0]} -- COMMAND", then call compare_findings.`;
    },
  };
}
