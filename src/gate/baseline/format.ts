import { digest } from '../../places/identity.js';
import { type Baseline, type BaselineCounts, type BaselineFinding, entryKey, order } from './baseline.js';

/**
 * Git takes two insertions between the same lines for a conflict. So the list always holds these marks, and each entry
 * stands after the one that its key hashes to: two branches' new entries seldom meet, even in an empty baseline.
 */
const MARKS = Array.from({ length: 256 }, (_, at) => at.toString(16).padStart(2, '0'));

const FIELDS = [
  ...['id', 'rule', 'table', 'title', 'parent', 'path', 'loop', 'partial'],
  ...['sql', 'file', 'route', 'nth', 'largest', 'scopes', 'routes'],
  ...['of', 'name', 'statements', 'queries', 'rows'],
];

function formatEntry(entry: BaselineFinding | BaselineCounts): string {
  const values = new Map<string, unknown>(Object.entries(entry));
  const lines = FIELDS.flatMap((field) => {
    const value = values.get(field);
    if (!Array.isArray(value)) return value === undefined ? [] : `      "${field}": ${JSON.stringify(value)}`;
    return value.length === 0 ? [] : `      "${field}": [${value.map((it) => JSON.stringify(it)).join(', ')}]`;
  });
  return `    {\n${lines.join(',\n')}\n    },`;
}

export function formatBaseline({ hooks, findings, counts }: Baseline): string {
  const entries = [...findings, ...counts].map((entry) => {
    const key = entryKey(entry);
    return { at: digest(key) + key, text: formatEntry(entry) };
  });
  const lines = [...MARKS.map((mark) => ({ at: mark, text: `    "${mark}",` })), ...entries]
    .sort((a, b) => order(a.at, b.at))
    .map(({ text }) => text);
  const hooked = hooks ? `  "hooks": "${hooks}",\n` : '';
  return `{\n  "version": 3,\n${hooked}  "entries": [\n${lines.join('\n')}\n    "end"\n  ]\n}\n`;
}
