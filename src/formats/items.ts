// What the terminal, the Markdown and the MCP server say of a group of findings and its cures.
import type { FindingGroup } from '../places/groups.js';
import { frameOf, lineOf, ORIGIN_LABELS, sameLine } from '../places/labels.js';
import { counted, figure } from '../rules/figures.js';
import type { Cure, Finding } from '../rules/finding.js';
import { duration } from './text.js';
import { GUESSED } from './wording.js';

const MAX_FRAMES = 5;
const MAX_BATCHED_SQL = 500;

export const isApp = ({ origin }: Finding) => origin === 'app';

export function describeJointSaving({ saved }: FindingGroup): string {
  const amount = saved.statements > 0 ? counted(saved.statements, 'statement') : counted(saved.rows, 'row');
  return `${amount}, ${duration(saved.timeMs)}`;
}

/** The callers of the finding's own line, innermost first. */
export function describeCallers({ stack = [], source }: Finding): string[] {
  const callers = sameLine(stack[0], source) ? stack.slice(1) : stack;
  const more = callers.length > MAX_FRAMES ? [`… and ${figure(callers.length - MAX_FRAMES)} more`] : [];
  return [...callers.slice(0, MAX_FRAMES).map(frameOf), ...more];
}

/** Where the query that fed the loop ran, unless that is the loop's own line. */
export const parentLine = ({ parentSource, source }: Finding) =>
  parentSource && !sameLine(parentSource, source) ? lineOf(parentSource) : undefined;

/** Such as `3 in test set-up, 1 in a migration`. */
export const describeOrigins = (findings: readonly Finding[]) =>
  Object.entries(ORIGIN_LABELS)
    .flatMap(([name, label]) => {
      const count = findings.filter(({ origin }) => origin === name).length;
      return count > 0 ? `${figure(count)} in ${label}` : [];
    })
    .join(', ');

/** The code to paste. Where a cure is only words, it is the batched SQL, if that is short enough to read. */
export function cureCodeOf({ cure, batched }: Finding): Cure['options'][number] | undefined {
  const fits = batched && batched.sql.length <= MAX_BATCHED_SQL;
  return cure.options[0] ?? (fits ? { title: 'Batched SQL', language: 'sql', code: batched.sql } : undefined);
}

export const caveatsOf = ({ options: [first], guessed, untested }: Cure): string[] =>
  !first || first.language === 'sql'
    ? []
    : [...(guessed ? [GUESSED] : []), ...(untested ? ["This ORM's cures are not run in pgsleuth's tests."] : [])];

/** Remembers the cures that have been given, so that one edit which serves several findings is printed once. */
export class GivenCures {
  private readonly first = new Map<string, Finding>();

  /** The finding that was given this one's cure already, if there is one. */
  earlier(finding: Finding): Finding | undefined {
    const { key } = finding.cure;
    if (key === undefined) return undefined;
    const earlier = this.first.get(key);
    if (!earlier) this.first.set(key, finding);
    return earlier?.id === finding.id ? undefined : earlier;
  }
}
