// Says where an occurrence was: in which unit, on which call path, and in whose code.
import { byStatementAndPath, fullestOf } from '../by-call-site/call-paths.js';
import type { Execution } from '../executions/execution.js';
import type { Policy } from '../policy/policy.js';
import type { Detection } from '../rules/detect.js';
import type { RuleId, SourceLine } from '../rules/finding.js';
import type { Occurrence } from '../rules/rule.js';
import type { Frame, Origin } from '../statements/context.js';
import { type CallPath, callPathOf, keyOfCallPath } from './call-path.js';
import { digest, shortSpellingOf } from './identity.js';
import { type Ignoring, ignoringOf } from './ignore.js';
import { lineOf } from './labels.js';
import { sourceOf } from './lines.js';
import { type Savings, savingsOf } from './savings.js';

/** What a unit of work knows of itself. */
export interface Surroundings {
  readonly unitId: string;
  /** From a comment, and else from a hook. */
  readonly route: string | undefined;
  /** The name of a scope that the suite opened. */
  readonly scope: string | undefined;
}

/** It holds its executions, and so is not kept. */
export interface PlacedOccurrence extends Occurrence, Surroundings, Ignoring {
  /** Its finding's. */
  readonly id: string;
  /** Equal for a finding's occurrences on one call path. Without a hook, their SQL, route and comment stand for that. */
  readonly pathKey: string;
  readonly rule: RuleId;
  /** The test that a hook named. */
  readonly test: string | undefined;
  readonly origin: Origin;
  /** The innermost lines, which may be a helper's. */
  readonly source: SourceLine | undefined;
  readonly parentSource: SourceLine | undefined;
  readonly stack: readonly Frame[] | undefined;
  readonly callPath: CallPath | undefined;
  readonly spelling: string;
  readonly savings: Savings;
  readonly sessionLoads: number;
  readonly readTwice: boolean;
  /** The tables that its unit wrote after the parent had run. Rows of these that were loaded ahead could be stale. */
  readonly written: readonly string[];
}

/** Whether a hook saw a loop that is `medium` only because it had two rounds. */
function isReadTwice({ loop, occurrence: { confidence, executions } }: Detection): boolean {
  if (!loop || confidence !== 'medium' || loop.first.shape.kind !== 'select' || !loop.first.context) return false;
  const paths = byStatementAndPath(executions).flat();
  return paths.some(({ length }) => length === 2) && paths.every(({ length }) => length <= 2);
}

/** What a test writes once the app's code has returned is no concern of the loop's. */
function writtenDuring({ executions, parent }: Occurrence, writes: readonly Execution[]): string[] {
  const [start = 0, end = 0] = [(parent ?? executions[0])?.sequence, executions.at(-1)?.sequence];
  const during = writes.filter(
    ({ sequence, context }) => sequence >= start && (sequence <= end || context?.origin === 'app'),
  );
  return [...new Set(during.flatMap(({ binding }) => binding.written.map(({ name }) => name)))];
}

/** `writes` are the statements of its unit that change rows. */
export function place(
  detection: Detection,
  around: Surroundings,
  policy: Policy,
  writes: readonly Execution[],
): PlacedOccurrence {
  const { rule, occurrence, loop } = detection;
  const { executions, parent, cause } = occurrence;
  const typical = fullestOf(executions);
  const { context, tags } = typical;
  const origin = occurrence.origin ?? context?.origin ?? 'app';
  const parentSource = parent && sourceOf(parent);
  const parentRanOnce = loop !== undefined && 'parent' in loop && loop.parent.results.length === 1;
  // Spreading an object and adding to it takes V8 several times as long.
  const seen = Object.assign({}, occurrence, {
    id: digest(cause),
    rule,
    origin,
    parentSource,
    unitId: around.unitId,
    scope: around.scope,
    route: tags.route ?? parent?.tags.route ?? around.route,
    test: context?.test?.name,
    source: sourceOf(typical) ?? parentSource,
    stack: context?.stack?.frames,
    callPath: callPathOf(typical, origin, parent, parentRanOnce),
    spelling: [parent, executions[0]].map((it) => (it ? shortSpellingOf(it) : '')).join(''),
    savings: savingsOf(occurrence, loop),
    sessionLoads: executions.filter((it) => it.context?.fromSession).length,
    readTwice: isReadTwice(detection),
    written: writtenDuring(occurrence, writes),
  });
  const { id, callPath, spelling, route, source } = seen;
  const { ignored, ignoredBy } = ignoringOf(seen, policy);
  const where = callPath ? keyOfCallPath(callPath) : [spelling, route, source && lineOf(source)].join('\0');
  const pathKey = digest([id, ignored === undefined, origin, where, parentSource && lineOf(parentSource)].join('\0'));
  return Object.assign(seen, { ignored, ignoredBy, pathKey });
}
