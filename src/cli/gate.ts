// What `check` and `analyze` do before and after they have a report.

import type { FactSource } from '../cures/facts.js';
import { withEdits } from '../edits/with-edits.js';
import { styleFor } from '../formats/style.js';
import { renderTerminal } from '../formats/terminal.js';
import { printable } from '../formats/text.js';
import type { BaselineFile } from '../gate/baseline/baseline.js';
import { formatBaseline } from '../gate/baseline/format.js';
import { knownPlacesOf } from '../gate/baseline/known-places.js';
import { loadBaseline } from '../gate/baseline/load.js';
import { type Circumstances, judge } from '../gate/budget/judge.js';
import type { JudgedReport } from '../gate/budget/verdict.js';
import { loadSettings, type Settings } from '../gate/config/settings.js';
import type { Report } from '../report/report.js';
import { causeOf, UserError } from '../user-error.js';
import type { ReportViews } from '../views/views.js';
import { assertDistinct, assertWritable, type FileUse, isFile, writeAtomically } from './files.js';
import type { GateFlags } from './options.js';
import { outputsOf, renderOutput, tellGitHub } from './outputs.js';

export interface Gate {
  readonly flags: GateFlags;
  readonly settings: Settings;
  readonly baseline: BaselineFile;
}

/** Reads and checks every file first, so that a mistake costs no test run and overwrites nothing. */
export async function openGate(flags: GateFlags, otherFiles: readonly FileUse[]): Promise<Gate> {
  const settings = await loadSettings(flags);
  const baseline = await loadBaseline(flags.baseline, flags.updateBaseline ?? false, flags.pruneBaseline);
  const outputs = outputsOf(flags);
  assertDistinct([
    ['the config', settings.file],
    ['the baseline', baseline.file],
    ...otherFiles,
    ...outputs.map(({ format, file }): FileUse => [`--${format}`, file]),
  ]);
  for (const { file } of outputs) if (file !== '-') assertWritable(file);
  if (baseline.update) assertWritable(baseline.file);
  if (flags.why?.trim() === '') throw new UserError('--why takes a table, a file or FILE:LINE.');
  // The reader of an HTML report may ask about anything.
  const why = flags.html === undefined ? flags.why : '';
  const policy = { ...settings.policy, why, knownPlaces: knownPlacesOf(baseline.content) };
  return { flags, settings: { ...settings, policy }, baseline };
}

/** Judges the report, writes the files, prints the summary to `stream`, and gives the exit code. */
export async function closeGate(
  { flags, settings, baseline }: Gate,
  run: Circumstances & { readonly report: Report; readonly views: ReportViews & FactSource },
  stream: NodeJS.WriteStream,
): Promise<number> {
  const { verdict, newBaseline } = judge(run.report, settings, baseline, run);
  const why = flags.why === undefined ? undefined : await run.views.why(flags.why);
  let report: JudgedReport = { ...(await withEdits(run.report, run.views, process.cwd())), verdict, why };
  const faults = new Map<string, string>();
  // One output that fails must not cost the others, or the summary.
  const write = async (file: string, render: () => string | Promise<string>) => {
    try {
      const text = await render();
      if (file === '-') process.stdout.write(text);
      else writeAtomically(file, text);
    } catch (error) {
      faults.set(file, error instanceof UserError ? error.message : `Cannot write ${file}: ${causeOf(error)}.`);
    }
  };
  const outputs = outputsOf(flags);
  for (const { format, file } of outputs) await write(file, () => renderOutput(format, report, run.views, flags));
  if (newBaseline && faults.size === 0) await write(baseline.file, () => formatBaseline(newBaseline));

  if (newBaseline && faults.size > 0) {
    const state = { file: baseline.file, state: 'not-updated' } as const;
    report = { ...report, verdict: { ...verdict, accepted: [], dropped: [], baseline: state } };
    // The files that were written say that the baseline was too. A stream cannot be taken back.
    for (const { format, file } of outputs) {
      if (!faults.has(file) && file !== '-' && isFile(file))
        await write(file, () => renderOutput(format, report, run.views, flags));
    }
  }
  await tellGitHub(report, stream);
  stream.write(renderTerminal(report, styleFor(stream, process.env)));
  for (const fault of faults.values()) process.stderr.write(`pgsleuth: ${printable(fault)}\n`);
  return Math.max(verdict.exitCode, faults.size > 0 ? 2 : 0);
}
