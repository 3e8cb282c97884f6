import type { Orm, RuleId } from '../rules/finding.js';

export interface RuleSetting {
  readonly enabled: boolean;
  /**
   * Occurrences below this are not reported. It counts executions; for `cartesian-join` it is the ratio of the rows
   * returned to the rows that separate loads would return.
   */
  readonly threshold?: number;
}

/** Matches an occurrence when all of its given parts do. `table` (`name` or `schema.name`), `route` and `source` are patterns. */
export interface IgnoreEntry {
  readonly id?: string;
  readonly rule?: RuleId;
  readonly table?: string;
  readonly route?: string;
  readonly source?: string;
  readonly outsideScopes?: true;
  readonly reason: string;
}

/** What the user's config and flags ask of analysis. */
export interface Policy {
  readonly rules: Readonly<Partial<Record<RuleId, RuleSetting>>>;
  readonly ignore: readonly IgnoreEntry[];
  readonly orm?: Orm;
  readonly rttMs: number;
}

/** Whether all of `text` matches `pattern`, in which `*` stands for any characters and all else for itself. */
export function matchesPattern(pattern: string, text: string): boolean {
  const [first = '', ...rest] = pattern.split('*');
  const last = rest.pop();
  if (last === undefined) return text === first;
  if (!text.startsWith(first)) return false;
  let from = first.length;
  for (const part of rest) {
    const at = text.indexOf(part, from);
    if (at < 0) return false;
    from = at + part.length;
  }
  return text.length - last.length >= from && text.endsWith(last);
}
