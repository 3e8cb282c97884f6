import { appendFileSync } from 'node:fs';
import type { JudgedReport } from '../gate/budget/verdict.js';
import { causeOf } from '../user-error.js';
import type { ReportViews } from '../views/views.js';
import type { GateFlags } from './options.js';
import { version } from './version.js';

type Render = (report: JudgedReport, views: ReportViews, flags: GateFlags) => Promise<string>;

const checkout = async () => (await import('../formats/checkout.js')).findCheckout(process.cwd(), process.env);

const FORMATS = {
  json: async (report) => `${JSON.stringify(report, null, 2)}\n`,
  markdown: async (report) => (await import('../formats/markdown.js')).renderMarkdown(report),
  junit: async (report) => (await import('../formats/junit.js')).renderJunit(report),
  sarif: async (report) => (await import('../formats/sarif.js')).renderSarif(report, await checkout(), version()),
  html: async (report, views, flags) =>
    (await import('../server/html-report.js')).renderHtmlReport(
      views,
      report,
      flags.htmlSource ? process.cwd() : undefined,
    ),
} satisfies Record<string, Render>;

export const renderOutput = (format: keyof typeof FORMATS, ...args: Parameters<Render>) =>
  (FORMATS[format] as Render)(...args);

export const outputsOf = (flags: GateFlags) =>
  (Object.keys(FORMATS) as (keyof typeof FORMATS)[]).flatMap((format) => {
    const file = flags[format];
    return file === undefined ? [] : { format, file };
  });

export async function tellGitHub(report: JudgedReport, stream: NodeJS.WriteStream): Promise<void> {
  const { GITHUB_ACTIONS, GITHUB_STEP_SUMMARY } = process.env;
  if (GITHUB_ACTIONS === 'true') {
    const { renderAnnotations } = await import('../formats/annotations.js');
    stream.write(renderAnnotations(report, await checkout()));
  }
  if (!GITHUB_STEP_SUMMARY) return;
  try {
    appendFileSync(GITHUB_STEP_SUMMARY, `\n${await FORMATS.markdown(report)}`);
  } catch (error) {
    // A container often has the variable but not the file. Nobody asked for it, so the verdict stands.
    stream.write(`pgsleuth: Cannot add to GITHUB_STEP_SUMMARY: ${causeOf(error)}.\n`);
  }
}
