import { qualified } from '../executions/tables.js';
import { matchesFile, matchesPattern, matchesRoute } from '../policy/patterns.js';
import type { IgnoreEntry, Policy } from '../policy/policy.js';
import type { RuleId, SourceLine } from '../rules/finding.js';
import type { Occurrence } from '../rules/rule.js';
import { type CallPath, framesToLoop } from './call-path.js';

interface Ignorable extends Occurrence {
  readonly id: string;
  readonly rule: RuleId;
  readonly route: string | undefined;
  readonly scope: string | undefined;
  readonly source: SourceLine | undefined;
  readonly callPath: CallPath | undefined;
}

export interface Ignoring {
  /** Why it is ignored, if it is. */
  readonly ignored: string | undefined;
  /** The indexes of all entries that match it. */
  readonly ignoredBy: readonly number[];
}

/** A path names a file or a folder. The loop lies in it if any frame out to the loop's own function does. */
function isWithin(glob: string, { source, callPath }: Ignorable): boolean {
  const frames = [...(source ? [source] : []), ...(callPath ? framesToLoop(callPath) : [])];
  return frames.some(({ file }) => matchesFile(glob, file));
}

export function ignoringOf(seen: Ignorable, { ignore }: Policy): Ignoring {
  const { id, rule, route, scope, executions, parent, table } = seen;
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
