// The sentences on how a run differs from its baseline.

import type { BaselineCounts, BaselineFinding } from '../gate/baseline/baseline.js';
import type { BaselineChange } from '../gate/budget/verdict.js';
import { counted, figure } from '../rules/figures.js';

export function some(noun: string, names: readonly string[]): string[] {
  if (names.length === 0) return [];
  const more = names.length > 3 ? ` and ${figure(names.length - 3)} more` : '';
  return [`${noun}${names.length > 1 ? 's' : ''} ${names.slice(0, 3).join(', ')}${more}`];
}

/** The association, and its place as far as the entry knows it. */
export function describeEntry({ title, path, file, route, scopes }: BaselineFinding): string {
  const place = path?.at(-1) ?? file ?? route ?? some('test', scopes)[0];
  return place ? `${title}, in ${place}` : title;
}

const WHY: Readonly<Record<BaselineChange['why'], string>> = {
  new: 'new',
  placed: 'now known by its place',
  moved: 'moved',
  grown: 'grown',
  shrunk: 'shrunk',
  recounted: 'changed',
  fixed: 'fixed',
  'not-run': 'not run',
  'set-aside': 'no longer judged',
};

function describeChange({ why, entry, was }: BaselineChange): string {
  const size = 'of' in entry ? entry.statements : entry.largest;
  const subject = 'of' in entry ? `${entry.of} ${entry.name}` : `${entry.rule}  ${describeEntry(entry)}`;
  const from = was === undefined || was === size ? '' : `${figure(was)} → `;
  return `${subject} (${WHY[why]}${size === undefined ? '' : `, ${from}${counted(size, 'statement')}`})`;
}

/** A line for each change. New counts, which come by the thousand, get one line for each kind. */
export function describeChanges(changes: readonly BaselineChange[]): string[] {
  const fresh = new Map<BaselineCounts['of'], string[]>();
  const lines = changes.flatMap((change) => {
    const { why, entry } = change;
    if (why !== 'new' || !('of' in entry)) return describeChange(change);
    if (!fresh.has(entry.of)) fresh.set(entry.of, []);
    fresh.get(entry.of)?.push(entry.name);
    return [];
  });
  return [...lines, ...[...fresh].map(([of, names]) => `the counts of ${some(of, names)[0]}`)];
}
