import { qualified } from '../executions/tables.js';
import { matchesFile, matchesPattern, matchesRoute } from '../policy/patterns.js';
import type { IgnoreEntry, Policy } from '../policy/policy.js';
import type { Frame, RuleId, SourceLine } from '../rules/finding.js';
import type { Occurrence } from '../rules/rule.js';
import { loopPath } from './identity.js';

interface Ignorable {
  readonly id: string;
  readonly rule: RuleId;
  readonly occurrence: Occurrence;
  readonly route: string | undefined;
  readonly scope: string | undefined;
  readonly source: SourceLine | undefined;
  readonly stack: readonly Frame[] | undefined;
}

export interface Ignoring {
  /** Why it is ignored, if it is. */
  readonly ignored: string | undefined;
  /** The indexes of all entries that match it. */
  readonly ignoredBy: readonly number[];
}

/** A path names a file or a folder. The loop lies in it if any frame out to the loop's own function does. */
function isWithin(glob: string, { source, stack = [], occurrence }: Ignorable): boolean {
  const frames = [...(source ? [source] : []), ...loopPath(stack, occurrence.parent?.context?.stack?.frames)];
  return frames.some(({ file }) => matchesFile(glob, file));
}

export function ignoringOf(seen: Ignorable, { ignore }: Policy): Ignoring {
  const { id, rule, occurrence, route, scope } = seen;
  const { executions, parent, table } = occurrence;
  const fits = (entry: IgnoreEntry) =>
    (entry.id === undefined || entry.id === id) &&
    (entry.rule === undefined || entry.rule === rule) &&
    (!entry.outsideScopes || scope === undefined) &&
    (entry.table === undefined ||
      matchesPattern(entry.table, table.name) ||
      matchesPattern(entry.table, qualified(table))) &&
    (entry.route === undefined || (route !== undefined && matchesRoute(entry.route, route))) &&
    (entry.source === undefined || isWithin(entry.source, seen));
  const ignoredBy = ignore.flatMap((entry, at) => (fits(entry) ? at : []));
  const byComment = parent?.tags.ignore || executions.every(({ tags }) => tags.ignore);
  return { ignored: byComment ? 'pgsleuth:ignore comment' : ignore[ignoredBy[0] ?? -1]?.reason, ignoredBy };
}
