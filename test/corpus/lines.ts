import { lineAt } from '../hooks/support.js';
import { label, matches } from './expectation.js';

/** The problems of a faulty case whose findings do not name the lines wanted. */
export function wrongLines(report, expectations, wanted, folder = '.') {
  if (!wanted) return ['the suite gives no line for this faulty case'];
  const left = new Set(report.findings);
  return expectations.flatMap((expected, at) => {
    const [, file, code] = /^(.+?): (.+)$/s.exec(typeof wanted === 'string' ? wanted : wanted[at]);
    const candidates = [...left].filter((finding) => matches(expected, finding));
    const right = candidates.find(({ source }) => source?.file.endsWith(file) && lineAt(source, folder).includes(code));
    if (right) left.delete(right);
    // A missing finding is a problem of its own.
    if (right || candidates.length === 0) return [];
    const { source } = candidates[0];
    const named = source ? `${source.file}:${source.line} (${lineAt(source, folder).trim()})` : 'no line';
    return `${label(candidates[0])} names ${named}, not ${file}: ${code}`;
  });
}
