import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { JudgedReport } from '../gate/budget/verdict.js';
import { printable } from './text.js';
import { describeFinding, type FailingFinding, sections } from './wording.js';

const data = (text: string) => printable(text).replaceAll('%', '%25');
const property = (text: string) => data(text).replaceAll(':', '%3A').replaceAll(',', '%2C');

/** A tag gives the path where the app ran, perhaps in a container. GitHub wants the part inside the checkout. */
function inWorkspace(file: string, workspace: string): string {
  const parts = file.split(/[\\/]/).filter(Boolean);
  const tails = parts.map((_, from) => parts.slice(from).join('/'));
  return tails.find((tail) => existsSync(join(workspace, tail))) ?? file;
}

/** GitHub Actions workflow commands, for the findings outside the baseline whose source is known. */
export function renderAnnotations(report: JudgedReport, workspace: string): string {
  const annotate = (level: string) => (finding: FailingFinding) => {
    const { source, rule, title } = finding;
    if (!source) return '';
    const place = `file=${property(inWorkspace(source.file, workspace))}${source.line ? `,line=${source.line}` : ''}`;
    const message = describeFinding(finding).map(data).join('%0A');
    return `::${level} ${place},title=${property(`${rule}: ${title}`)}::${message}\n`;
  };
  const { failing, others } = sections(report);
  return [...failing.map(annotate('error')), ...others.map(annotate('warning'))].join('');
}
