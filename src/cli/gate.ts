// What `check` and `analyze` do before and after they have a report.
import { appendFileSync, existsSync, realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { type BaselineFile, formatBaseline, loadBaseline } from '../report/baseline/baseline.js';
import { type Circumstances, judge } from '../report/budget/judge.js';
import type { JudgedReport } from '../report/budget/verdict.js';
import { assertWritable, causeOf, writeAtomically } from '../report/config/files.js';
import { loadSettings, type Settings } from '../report/config/settings.js';
import { styleFor } from '../report/formats/style.js';
import { renderTerminal } from '../report/formats/terminal.js';
import { printable } from '../report/formats/text.js';
import type { Report } from '../report/report.js';
import type { ReportViews } from '../report/source.js';
import { UserError } from '../user-error.js';
import type { GateFlags } from './options.js';

export interface Gate {
  readonly flags: GateFlags;
  readonly settings: Settings;
  readonly baseline: BaselineFile;
}

type Render = (report: JudgedReport, views: ReportViews) => Promise<string>;

const FORMATS = {
  json: async (report) => `${JSON.stringify(report, null, 2)}\n`,
  markdown: async (report) => (await import('../report/formats/markdown.js')).renderMarkdown(report),
  junit: async (report) => (await import('../report/formats/junit.js')).renderJunit(report),
  html: async (_, views) => (await import('../server/html-report.js')).renderHtmlReport(views),
} satisfies Record<string, Render>;

export const outputsOf = (flags: GateFlags) =>
  (Object.keys(FORMATS) as (keyof typeof FORMATS)[]).flatMap((format) => {
    const file = flags[format];
    return file === undefined ? [] : { format, file };
  });

/** A file, with the option or role that names it. */
type Use = readonly [role: string, file: string | undefined];

function assertDistinct(uses: readonly Use[]): void {
  const roles = new Map<string, string>();
  for (const [role, file] of uses) {
    if (file === undefined || (existsSync(file) && !statSync(file).isFile())) continue;
    const path = existsSync(file) ? realpathSync(file) : resolve(file);
    const other = roles.get(path);
    if (other) throw new UserError(`${file} is given twice, as ${other} and as ${role}. Give each a file of its own.`);
    roles.set(path, role);
  }
}

/** Reads and checks every file first, so that a mistake costs no test run and overwrites nothing. */
export async function openGate(flags: GateFlags, otherFiles: readonly Use[]): Promise<Gate> {
  const settings = await loadSettings(flags);
  const baseline = await loadBaseline(flags.baseline, flags.updateBaseline ?? false);
  const outputs = outputsOf(flags);
  assertDistinct([
    ['the config', settings.file],
    ['the baseline', baseline.file],
    ...otherFiles,
    ...outputs.map(({ format, file }): Use => [`--${format}`, file]),
  ]);
  for (const { file } of outputs) if (file !== '-') assertWritable(file);
  if (baseline.update) assertWritable(baseline.file);
  return { flags, settings, baseline };
}

async function tellGitHub(report: JudgedReport, stream: NodeJS.WriteStream): Promise<void> {
  const { GITHUB_ACTIONS, GITHUB_WORKSPACE, GITHUB_STEP_SUMMARY } = process.env;
  if (GITHUB_ACTIONS === 'true') {
    const { renderAnnotations } = await import('../report/formats/annotations.js');
    stream.write(renderAnnotations(report, GITHUB_WORKSPACE ?? '.'));
  }
  if (!GITHUB_STEP_SUMMARY) return;
  try {
    appendFileSync(GITHUB_STEP_SUMMARY, `\n${await FORMATS.markdown(report)}`);
  } catch (error) {
    // A container often has the variable but not the file. Nobody asked for it, so the verdict stands.
    stream.write(`pgsleuth: Cannot add to GITHUB_STEP_SUMMARY: ${causeOf(error)}.\n`);
  }
}

/** Judges the report, writes the files, prints the summary to `stream`, and gives the exit code. */
export async function closeGate(
  { flags, settings, baseline }: Gate,
  run: Circumstances & { readonly report: Report; readonly views: ReportViews },
  stream: NodeJS.WriteStream,
): Promise<number> {
  const { verdict, newBaseline } = judge(run.report, settings, baseline, run);
  const report = { ...run.report, verdict };
  const faults: string[] = [];
  const write = (file: string, text: string) => {
    try {
      if (file === '-') process.stdout.write(text);
      else writeAtomically(file, text);
    } catch (error) {
      faults.push((error as Error).message);
    }
  };
  for (const { format, file } of outputsOf(flags)) write(file, await FORMATS[format](report, run.views));
  if (newBaseline && faults.length === 0) write(baseline.file, formatBaseline(newBaseline));

  const unwritten = newBaseline && faults.length > 0;
  const shown: JudgedReport = unwritten
    ? { ...report, verdict: { ...verdict, baseline: { file: baseline.file, state: 'not-updated' } } }
    : report;
  await tellGitHub(shown, stream);
  stream.write(renderTerminal(shown, styleFor(stream, process.env)));
  for (const fault of faults) process.stderr.write(`pgsleuth: ${printable(fault)}\n`);
  return Math.max(verdict.exitCode, faults.length > 0 ? 2 : 0);
}
