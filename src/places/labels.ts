// Plain words for a finding's fields. The dashboard shares this file, so it imports nothing but types.
import type { Safety } from '../rules/cure.js';
import type { Frame, Origin, RuleId, SourceLine, Trait } from '../rules/finding.js';

export const lineOf = ({ file, line }: SourceLine): string => (line ? `${file}:${line}` : file);

export const frameOf = (frame: Frame): string => lineOf(frame) + (frame.function ? ` in ${frame.function}` : '');

/** Names a frame without its line, which shifts with every edit. */
export const functionOf = (frame: Frame): string => (frame.function ? `${frame.file}: ${frame.function}` : frame.file);

export const sameLine = (a: SourceLine | undefined, b: SourceLine | undefined): boolean =>
  a?.file === b?.file && a?.line === b?.line;

/** Such as `dao.py:20, in the loop at views.py:6`. Undefined if no line is known. */
export function whereOf(place: { source?: SourceLine; loopSource?: SourceLine; rule?: string }): string | undefined {
  const { source, loopSource, rule } = place;
  // A duplicate is no loop. Its outer line is where its call path leaves that of the first query.
  const relation = rule === 'duplicate-query' ? 'called from' : 'in the loop at';
  return source && lineOf(source) + (loopSource ? `, ${relation} ${lineOf(loopSource)}` : '');
}

/** What ran at a place's `parentSource`. */
export const parentRole = ({ rule }: { rule: RuleId }) => (rule === 'duplicate-query' ? 'First query' : 'Parent query');

/** The frames further out than a place's own line. */
export function callersOf({ source, stack = [] }: { source?: SourceLine; stack?: readonly Frame[] }): readonly Frame[] {
  return stack.slice(stack.findIndex((frame) => sameLine(frame, source)) + 1);
}

export const describeSessionLoads = (loads: number): string =>
  `a test's session answered ${loads === 1 ? '1 load' : `${loads} loads`} from memory, which a fresh session would send`;

export const SAFETY_NOTES: Readonly<Record<Safety, string | undefined>> = {
  safe: 'This edit is safe. "pgsleuth fix" applies it, and keeps it if a rerun confirms it.',
  review: 'Review this edit before you apply it. "pgsleuth fix" does not.',
  advice: undefined,
};

/** Who ran a loop. */
export const ORIGIN_LABELS: Readonly<Record<Origin, string>> = {
  app: 'app code',
  test: 'test code',
  setup: 'test set-up',
  migration: 'a migration',
  library: 'a library',
};

export const TRAIT_LABELS: Readonly<Record<Trait, string>> = {
  'inverse-one-to-one': 'inverse one-to-one',
  'after-commit': 'after commit',
  cycle: 'circular',
  unindexed: 'no index',
};
