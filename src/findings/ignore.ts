import { qualified } from '../executions/tables.js';
import type { RuleId } from '../rules/finding.js';
import type { Occurrence } from '../rules/rule.js';
import { type IgnoreEntry, matchesPattern, type Policy } from './policy.js';

interface Ignorable {
  readonly id: string;
  readonly rule: RuleId;
  readonly occurrence: Occurrence;
  readonly route: string | undefined;
  readonly scope: string | undefined;
}

export function whyIgnored({ id, rule, occurrence, route, scope }: Ignorable, policy: Policy): string | undefined {
  const { executions, parent, table } = occurrence;
  if (parent?.tags.ignore || executions.every(({ tags }) => tags.ignore)) return 'pgsleuth:ignore comment';
  const fits = (entry: IgnoreEntry) =>
    (entry.id === undefined || entry.id === id) &&
    (entry.rule === undefined || entry.rule === rule) &&
    (!entry.outsideScopes || scope === undefined) &&
    (entry.table === undefined ||
      matchesPattern(entry.table, table.name) ||
      matchesPattern(entry.table, qualified(table))) &&
    (entry.route === undefined || (route !== undefined && matchesPattern(entry.route, route)));
  return policy.ignore.find(fits)?.reason;
}
