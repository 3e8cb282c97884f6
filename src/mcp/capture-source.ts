import { stat } from 'node:fs/promises';
import type { Report } from '../report/report.js';
import type { FindingSource } from './source.js';

const beforeOf = ({ findings, totals }: Report): Report['before'] => ({
  clearedAt: Date.now(),
  statements: totals.statements,
  findings: findings.map(({ id, rule, confidence, title, statements, cost, routes }) => ({
    ...{ id, rule, confidence, title, statements, routes },
    timeMs: cost.timeMs,
  })),
});

/** Captures, which `analyze` reads again whenever one has changed. Until one is marked, `before` is the last reading. */
export function captureSource(files: readonly string[], analyze: () => Promise<Report>): FindingSource {
  let last: { stamp: string; report: Report } | undefined;
  let before: Report['before'];
  let marked = false;
  let queue: Promise<unknown> = Promise.resolve();

  async function read(): Promise<Report> {
    const stats = await Promise.all(files.map((file) => stat(file).catch(() => undefined)));
    const stamp = stats.map((it) => `${it?.mtimeMs} ${it?.size}`).join();
    if (last?.stamp === stamp) return last.report;
    const report = await analyze();
    if (last && !marked) before = beforeOf(last.report);
    last = { stamp, report };
    return report;
  }

  /** One reading at a time, so that calls which come together share it. */
  function current(): Promise<Report> {
    const reading = queue.then(read);
    queue = reading.catch(() => undefined);
    return reading;
  }

  return {
    report: async () => ({ ...(await current()), before }),
    async prove() {
      throw new Error('A proof needs the database, and a capture has none. Run pgsleuth mcp against "pgsleuth serve".');
    },
    async markBefore() {
      before = beforeOf(await current());
      marked = true;
      return `Make the edit, record the same run again with "pgsleuth check --record ${files[0]} -- COMMAND", then call compare_findings.`;
    },
  };
}
