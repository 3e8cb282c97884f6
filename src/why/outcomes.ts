// Says of each repeat in one unit whether it was reported, and why.
import type { Execution } from '../executions/execution.js';
import { isRepeated } from '../loops/loop.js';
import type { Unit } from '../loops/unit.js';
import { ORIGIN_LABELS } from '../places/labels.js';
import type { PlacedOccurrence } from '../places/occurrences.js';
import type { Policy } from '../policy/policy.js';
import type { Detection } from '../rules/detect.js';
import type { ExplainedRepeat } from './repeat-list.js';

export interface UnitRepeat extends Pick<ExplainedRepeat, 'outcome' | 'reason'> {
  readonly executions: readonly Execution[];
  readonly parent?: Execution;
  readonly pathKey?: string;
}

function placed({ executions, parent, pathKey, rule, confidence, origin, ignored }: PlacedOccurrence): UnitRepeat {
  const repeat = { executions, parent, pathKey };
  if (ignored !== undefined)
    return { ...repeat, outcome: 'ignored', reason: `It is ${rule}, and ignored: “${ignored}”.` };
  if (origin === 'app')
    return { ...repeat, outcome: 'reported', reason: `It is ${rule}, of ${confidence} confidence.` };
  const remedy = origin === 'library' ? ' The config’s appCode counts a package as the app’s.' : '';
  const reason = `It is ${rule}, but in ${ORIGIN_LABELS[origin]} and not in the app’s own code.${remedy}`;
  return { ...repeat, outcome: 'other-origin', reason };
}

function unwanted({ rule, occurrence: { executions, parent, measure } }: Detection, { rules }: Policy): UnitRepeat {
  const { enabled, threshold } = rules[rule] ?? {};
  if (enabled === false)
    return { executions, parent, outcome: 'rule-off', reason: `It is ${rule}, which the config switches off.` };
  const reason = `It is ${rule}, but ${Number(measure.toFixed(1))} is under the config’s threshold of ${threshold}.`;
  return { executions, parent, outcome: 'under-threshold', reason };
}

const NO_RULE = 'It repeats, but no rule is sure enough that the repeats are wasted.';

/** `refused` are the detections that the config left out. */
export function repeatsIn(
  { executions, loops, repeats, found }: Unit,
  occurrences: readonly PlacedOccurrence[],
  refused: readonly Detection[],
  policy: Policy,
): UnitRepeat[] {
  const judged = [...occurrences.map(placed), ...refused.map((detection) => unwanted(detection, policy))];
  const work = executions.filter(({ shape, binding }) => shape.query && binding.subject);
  const dismissed = work.length > 1 ? found.dismissed(work) : [];
  const explained = new Set([...judged, ...dismissed].flatMap((repeat) => repeat.executions));
  const unjudged = [...loops, ...repeats].filter((loop) => isRepeated(loop) && !explained.has(loop.first));
  return [
    ...judged,
    ...[...dismissed, ...unjudged.map((loop) => ({ executions: loop.executions, reason: NO_RULE }))].map(
      (dismissal): UnitRepeat => ({ ...dismissal, outcome: 'no-loop' }),
    ),
  ];
}
