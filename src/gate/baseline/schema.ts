import { z } from 'zod';
import { withoutCredentials } from '../../executions/test-names.js';
import { explain, readDocument } from '../config/document.js';
import { type Baseline, type BaselineCounts, type BaselineFinding, COUNTED, entryKey, HOOKED } from './baseline.js';
import { format1 } from './format-1.js';

const REMERGE = 'Keep one side (git checkout --ours FILE), then run with --update-baseline.';

const count = z.int().min(0);
const names = z.array(z.string()).default([]);

const finding = z.strictObject({
  id: z.string().min(1),
  // Any text, as a later release may know more rules.
  rule: z.string(),
  table: z.string(),
  title: z.string(),
  routes: names,
  parent: z.string().optional(),
  path: z.array(z.string()).min(1).optional(),
  loop: z.literal(true).optional(),
  partial: z.literal(true).optional(),
  sql: z.string().optional(),
  file: z.string().optional(),
  route: z.string().optional(),
  nth: z.int().min(1).optional(),
  largest: count.optional(),
  scopes: names,
});

const counts = z.strictObject({
  of: z.enum(COUNTED),
  name: z.string(),
  statements: count,
  queries: count.optional(),
  rows: count.optional(),
});

/** Names the first entry that repeats an earlier one. */
function refuseRepeats(entries: readonly unknown[], key: string, context: z.RefinementCtx): void {
  const seen = new Set<string>();
  for (const [at, given] of entries.entries()) {
    if (typeof given !== 'object') continue;
    const entry = given as BaselineFinding | BaselineCounts;
    if (seen.size < seen.add(entryKey(entry)).size) continue;
    const what =
      'of' in entry
        ? `The ${entry.of} ${JSON.stringify(withoutCredentials(entry.name))}`
        : `This place of ${entry.title}`;
    const message = `${what} is listed twice, as when a merge keeps both sides. Delete one of the two.`;
    context.addIssue({ code: 'custom', path: [key, at], message, input: given });
  }
}

/** Not a union, whose errors would speak of every kind of entry at once. */
const entry = z.unknown().transform((given, context) => {
  if (typeof given === 'string') return given;
  const isCounts = typeof given === 'object' && given !== null && ('of' in given || 'name' in given);
  const result = (isCounts ? counts : finding).safeParse(given, { error: explain });
  for (const issue of result.error?.issues ?? [])
    context.issues.push({ ...issue, input: given } as z.core.$ZodRawIssue);
  return result.data ?? z.NEVER;
});

const listOfEntries = (version: number) =>
  z
    .strictObject({ version: z.literal(version), hooks: z.enum(HOOKED).optional(), entries: z.array(entry) })
    .superRefine(({ entries }, context) => refuseRepeats(entries, 'entries', context))
    .transform(({ hooks, entries }): Baseline => {
      const objects = entries.filter((it) => typeof it !== 'string');
      return {
        hooks,
        findings: objects.filter((it) => 'id' in it),
        counts: objects.filter((it) => 'of' in it),
      };
    });

const format2 = listOfEntries(2).transform(
  (baseline): Baseline => ({
    ...baseline,
    olderFormat: 2,
    findings: baseline.findings.map((it) => (it.path ? { ...it, partial: true } : it)),
  }),
);

export const readBaseline = (file: string) =>
  readDocument<Baseline>(
    file,
    [format1, format2, listOfEntries(3)],
    REMERGE.replace('FILE', () => file),
  );
