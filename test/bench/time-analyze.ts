import { expect } from 'vitest';
import { bin, run, scratch } from '../support/cli.js';
import { heading, interleaved, median, print, ratio, seconds, summary } from './measure.js';

const PEAK = `data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))`;

export const analyzeHeading = (title) =>
  heading(title, 'Statements', 'A tenth (seconds)', 'Whole (seconds)', 'Times as long', 'A second', 'Peak memory');

/**
 * Times `analyze` on a capture of some size, and on one of a tenth of it. `record` writes a capture, and gives its file
 * and how many of its statements must be found in loops.
 */
export async function timeAnalyze(name, size, record) {
  const cwd = scratch();
  let [statements, peak] = [0, 0];
  const results = await interleaved({ tenth: record(size / 10), whole: record(size) }, ({ file, looped }) =>
    seconds(async () => {
      const args = ['--import', PEAK, bin, 'analyze', file, '--json', '-'];
      const { stdout, stderr } = await run(process.execPath, args, { cwd });
      const { complete, findings, totals } = JSON.parse(stdout);
      expect([complete, findings.reduce((sum, it) => sum + it.statements, 0)]).toEqual([true, looped]);
      statements = Math.max(statements, totals.statements);
      peak = Math.max(peak, (Number(/peak (\d+)/.exec(stderr)[1]) * 1024) / 1e6);
    }),
  );
  const rate = Math.round(statements / median(results.whole));
  const times = [summary(results.tenth), summary(results.whole), ratio(results.whole, results.tenth)];
  print(name, statements.toLocaleString('en'), ...times, rate.toLocaleString('en'), `${Math.round(peak)} MB`);
}
