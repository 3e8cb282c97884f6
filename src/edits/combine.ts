// Puts the edits of several places together, and applies them to the files' text.
import { formatPatch, structuredPatch } from 'diff';
import { grouped } from '../executions/lists.js';
import type { Edit } from '../rules/cure.js';
import type { Project } from './project.js';
import { type Change, inFileOrder, type SourceFile } from './source-file.js';
import { grammarOf } from './syntax.js';

export interface Rewrite {
  readonly before: SourceFile;
  readonly after: SourceFile;
}

const rangeOf = ({ file, line, column, endLine, endColumn }: Edit) =>
  [file, line, column, endLine, endColumn].join('\0');
const isInsertion = ({ line, column, endLine, endColumn }: Edit) => line === endLine && column === endColumn;
const endsAfterStart = (a: Edit, b: Edit) => (a.endLine - b.line || a.endColumn - b.column) > 0;

const RUBY_LEAF = /:(\w+)[ }]*$/;

/**
 * Whether a path goes on from another, and so loads that too: `"author__country"` from `"author"`, `'author.country'`
 * from `'author'`, `{ author: :country }` from `:author`, and a chain of loader options from its start.
 */
const leadsThrough = (path: string, start: string) =>
  (/^(["'])\w+\1$/.test(start) && path.startsWith(`${start.slice(0, -1)}__`)) ||
  (/^'[\w.]+'$/.test(start) && path.startsWith(`${start.slice(0, -1)}.`)) ||
  (RUBY_LEAF.test(start) && path.startsWith(start.replace(RUBY_LEAF, '{ $1: '))) ||
  (start.endsWith(')') && path.startsWith(`${start}.`));

function joinLists(changes: readonly Change[]): Change[] {
  const keyOf = ({ list, text }: Change) => (list ? `${list.open}\0${list.close}` : text);
  return grouped(changes, keyOf).map((same) => {
    const first = same[0] as Change;
    if (!first.list) return first;
    const items = [...new Set(same.flatMap((it) => it.list?.items ?? []))];
    const list = { ...first.list, items: items.filter((item) => !items.some((it) => leadsThrough(it, item))) };
    return { ...first, list, text: list.open + list.items.join(', ') + list.close };
  });
}

/** One edit for each range, with those that are equal made once. Undefined if two of them get in each other's way. */
export function combine(changes: readonly Change[]): Change[] | undefined {
  const byRange = grouped(changes, rangeOf).map(joinLists);
  if (byRange.some((same) => same.length > 1 && !same.every((it) => it.stacks && isInsertion(it)))) return undefined;
  const byFile = grouped(byRange.flat().sort(inFileOrder), ({ file }) => file);
  const overlaps = byFile.some((edits) => edits.slice(1).some((edit, at) => endsAfterStart(edits[at] as Edit, edit)));
  return overlaps ? undefined : byFile.flat();
}

/** The files after these changes. Undefined if they conflict, touch a file that may not be edited, or break its syntax. */
export function rewrite(changes: readonly Change[], project: Project): Rewrite[] | undefined {
  const edits = combine(changes);
  if (!edits) return undefined;
  const rewrites: Rewrite[] = [];
  for (const same of grouped(edits, ({ file }) => file)) {
    const before = project.editable((same[0] as Edit).file);
    const after = before?.edited(same);
    if (!before || !after || (grammarOf(after.path) && !after.root)) return undefined;
    rewrites.push({ before, after });
  }
  return rewrites;
}

/** As the report has them: one for each range, since no order is defined among insertions at one point. */
export const plainEdits = (combined: readonly Change[]): Edit[] =>
  grouped(combined, rangeOf).map((same) => {
    const { file, line, column, endLine, endColumn } = same[0] as Change;
    return { file, line, column, endLine, endColumn, text: same.map(({ text }) => text).join('') };
  });

function unified({ before }: Rewrite, texts: readonly [string, string], context: number): string {
  const names = [before.bytes ? `a/${before.path}` : '/dev/null', `b/${before.path}`] as const;
  const patch = structuredPatch(...names, ...texts, undefined, undefined, { context });
  return formatPatch(patch, { includeIndex: false, includeUnderline: false, includeFileHeaders: true });
}

/** For people. It holds only lines that change, as a report travels further than the lines around them should. */
export function shownDiff(rewrites: readonly Rewrite[]): string {
  const lines = ({ text }: SourceFile) => text.replaceAll('\r\n', '\n').replace(/(?<=[^\n])$/, '\n');
  return rewrites.map((it) => unified(it, [lines(it.before), lines(it.after)], 0)).join('');
}

/** For `git apply` and `patch -p1`, byte for byte. */
export function patchOf(rewrites: readonly Rewrite[]): Buffer {
  const whole = ({ bytes, encoding }: SourceFile) => bytes?.toString(encoding) ?? '';
  return Buffer.concat(
    rewrites.map((it) => Buffer.from(unified(it, [whole(it.before), whole(it.after)], 3), it.before.encoding)),
  );
}
