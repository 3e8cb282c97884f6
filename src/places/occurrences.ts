import { fullestOf } from '../by-call-site/call-paths.js';
import type { Policy } from '../policy/policy.js';
import type { RuleId, SourceLine } from '../rules/finding.js';
import type { Occurrence } from '../rules/rule.js';
import type { Frame, Origin } from '../statements/context.js';
import { digest } from './identity.js';
import { type Ignoring, ignoringOf } from './ignore.js';
import { sourceOf } from './lines.js';

/** What a unit of work knows of itself. */
export interface Surroundings {
  readonly unitId: string;
  /** From a comment, and else from a hook. */
  readonly route: string | undefined;
  /** The name of a scope that the suite opened. */
  readonly scope: string | undefined;
}

/** An occurrence, and where it was seen. It holds its executions, and so is not kept. */
export interface Sighting extends Surroundings, Ignoring {
  readonly id: string;
  readonly rule: RuleId;
  readonly occurrence: Occurrence;
  /** The test that a hook named. */
  readonly test: string | undefined;
  readonly origin: Origin;
  readonly source: SourceLine | undefined;
  readonly stack: readonly Frame[] | undefined;
  readonly parentSource: SourceLine | undefined;
}

export function sight(rule: RuleId, occurrence: Occurrence, around: Surroundings, policy: Policy): Sighting {
  const { executions, parent, cause } = occurrence;
  const typical = fullestOf(executions);
  const { context, tags } = typical;
  const parentSource = parent && sourceOf(parent);
  const seen = {
    ...around,
    route: tags.route ?? parent?.tags.route ?? around.route,
    ...{ id: digest(cause), rule, occurrence, parentSource },
    test: context?.test?.name,
    origin: occurrence.origin ?? context?.origin ?? 'app',
    source: sourceOf(typical) ?? parentSource,
    stack: context?.stack?.frames,
  };
  return { ...seen, ...ignoringOf(seen, policy) };
}
