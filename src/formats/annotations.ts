import type { JudgedReport } from '../gate/budget/verdict.js';
import { inCheckout } from './checkout.js';
import { isApp } from './items.js';
import { printable } from './text.js';
import { describeFinding, type FailingFinding, sections } from './wording.js';

const data = (text: string) => printable(text).replaceAll('%', '%25');
const property = (text: string) => data(text).replaceAll(':', '%3A').replaceAll(',', '%2C');

/** GitHub Actions workflow commands, for the findings outside the baseline whose source is known. */
export function renderAnnotations(report: JudgedReport, workspace: string): string {
  const annotate = (level: string) => (finding: FailingFinding) => {
    const { source, rule, title } = finding;
    if (!source) return '';
    const place = `file=${property(inCheckout(source.file, workspace) ?? source.file)}${source.line ? `,line=${source.line}` : ''}`;
    const message = describeFinding(finding).map(data).join('%0A');
    return `::${level} ${place},title=${property(`${rule}: ${title}`)}::${message}\n`;
  };
  const { failing, others } = sections(report);
  const apart = others.filter((finding) => !isApp(finding));
  return [
    ...failing.map(annotate('error')),
    ...others.filter(isApp).map(annotate('warning')),
    ...apart.map(annotate('notice')),
  ].join('');
}
