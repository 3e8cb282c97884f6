import type { JudgedReport } from '../gate/budget/verdict.js';
import { inCheckout } from './checkout.js';
import { isApp, lineToMark } from './items.js';
import { printable } from './text.js';
import { describePlace, type JudgedPlace, sections } from './wording.js';

const data = (text: string) => printable(text).replaceAll('%', '%25');
const property = (text: string) => data(text).replaceAll(':', '%3A').replaceAll(',', '%2C');

/** GitHub Actions workflow commands, for the places outside the baseline whose source is known. */
export function renderAnnotations(report: JudgedReport, workspace: string): string {
  const annotate = (level: string) => (place: JudgedPlace) => {
    const { rule, title } = place;
    const source = lineToMark(place);
    if (!source) return '';
    const at = `file=${property(inCheckout(source.file, workspace) ?? source.file)}${source.line ? `,line=${source.line}` : ''}`;
    const message = describePlace(place).map(data).join('%0A');
    return `::${level} ${at},title=${property(`${rule}: ${title}`)}::${message}\n`;
  };
  const { failing, others } = sections(report);
  const apart = others.filter((place) => !isApp(place));
  return [
    ...failing.map(annotate('error')),
    ...others.filter(isApp).map(annotate('warning')),
    ...apart.map(annotate('notice')),
  ].join('');
}
