import { type Execution, roundMs } from '../executions/execution.js';
import type { UnitTrials } from '../gone/reruns.js';
import type { Watch } from '../gone/watch.js';
import type { Unit } from '../loops/unit.js';
import { type PlacedOccurrence, place } from '../places/occurrences.js';
import type { Policy } from '../policy/policy.js';
import { count, noCounts } from '../report/counts.js';
import { type Detection, detect } from '../rules/detect.js';
import type { Confidence, Origin } from '../rules/finding.js';
import { namesOf } from '../rules/loop-occurrence.js';
import type { Context } from '../statements/context.js';
import { idOf } from '../views/log-entry.js';
import { Timeline } from '../views/timeline.js';
import type { UnitSummary } from '../views/views.js';
import { repeatsIn, type UnitRepeat } from '../why/outcomes.js';

export interface JudgedUnit {
  readonly summary: UnitSummary;
  readonly timeline: Timeline;
  readonly occurrences: readonly PlacedOccurrence[];
  readonly reruns: UnitTrials;
  /** Present if someone may ask why they were or were not reported. */
  readonly repeats: readonly UnitRepeat[] | undefined;
  /** The id of the scope that it ran in. */
  readonly scopeId: string | undefined;
  /** False for a burst of nothing but health checks, settings or introspection. */
  readonly matters: boolean;
}

export interface Judging {
  readonly policy: Policy;
  readonly watch: Watch;
  readonly keepsViews: boolean;
}

function isWanted({ rule, occurrence }: Detection, policy: Policy): boolean {
  const { enabled = true, threshold = 0 } = policy.rules[rule] ?? {};
  return enabled && occurrence.measure >= threshold;
}

function findingsOf(occurrences: readonly PlacedOccurrence[]): UnitSummary['findings'] {
  const findings = new Map<string, UnitSummary['findings'][number] & { origin: Origin }>();
  const weight = (it: { confidence: Confidence; origin: Origin }) =>
    2 * Number(it.origin === 'app') + Number(it.confidence === 'high');
  for (const { id, rule, confidence, origin, ignored } of occurrences) {
    const [entry, known] = [{ id, rule, confidence, origin }, findings.get(id)];
    if (ignored === undefined && (!known || weight(entry) > weight(known))) findings.set(id, entry);
  }
  return [...findings.values()];
}

const NO_TIMELINE = new Timeline([], []);

function timelineOf(unit: Unit, detections: readonly Detection[], occurrences: readonly PlacedOccurrence[]): Timeline {
  const found = new Set(detections.map(({ loop }) => loop));
  const sent = unit.executions.filter(({ context }) => !context?.fromSession);
  return new Timeline(sent, [
    ...occurrences.map(({ id, ignored, executions: children, title, pathKey }) => ({
      children,
      title,
      pathKey,
      findingId: ignored === undefined ? id : undefined,
    })),
    ...unit.loops
      .filter((loop) => loop.executions.length > 1 && !found.has(loop))
      .map((loop) => ({ children: loop.executions, title: namesOf(loop).title, findingId: undefined })),
  ]);
}

/** Runs the rules on a unit, and reduces it to what the report keeps. */
export function judge(unit: Unit, scope: string | undefined, { policy, watch, keepsViews }: Judging): JudgedUnit {
  const { kind, executions, first, end } = unit;
  const counts = noCounts();
  const connections = new Set<number>();
  let timeMs = 0;
  let endedAt = 0;
  let errors = 0;
  let tagged: string | undefined;
  let hooked: string | undefined;
  let test: Context['test'];
  let firstWork: Execution | undefined;
  for (const execution of executions) {
    count(counts, execution);
    connections.add(execution.caller.connection);
    timeMs += execution.durationMs;
    endedAt = Math.max(endedAt, execution.end);
    if (execution.error) errors++;
    tagged ??= execution.tags.route;
    hooked = execution.context?.route ?? hooked;
    test ??= execution.context?.test;
    if (execution.binding.subject) firstWork ??= execution;
  }

  const id = idOf(first);
  const route = tagged ?? (end?.unitKind === 'test' ? undefined : end?.name) ?? hooked;
  const detected = detect(unit);
  const detections = detected.filter((detection) => isWanted(detection, policy));
  const refused = detected.filter((detection) => !isWanted(detection, policy));
  const writes = detections.length > 0 ? executions.filter(({ binding }) => binding.written.length > 0) : [];
  const occurrences = detections.map((detection) => place(detection, { unitId: id, route, scope }, policy, writes));
  const { shape, binding } = firstWork ?? first;
  const action = shape.query ? shape.kind : (shape.text.split(' ', 1)[0] ?? '');
  const summary: UnitSummary = {
    id,
    kind,
    label: route ?? scope ?? test?.name ?? `${action.toUpperCase()} ${binding.subject?.name ?? ''}`.trim(),
    route,
    scope: scope ?? test?.name,
    testFile: scope === undefined ? test?.file : undefined,
    start: first.start,
    durationMs: roundMs(endedAt - first.start),
    timeMs: roundMs(timeMs),
    connections: connections.size,
    errors,
    statements: counts.statements,
    roundTrips: counts.roundTrips,
    rows: counts.rows,
    bytes: counts.bytes,
    findings: findingsOf(occurrences),
  };
  const matters = (kind !== 'burst' && kind !== 'test') || firstWork !== undefined;
  return {
    summary,
    timeline: keepsViews ? timelineOf(unit, detections, occurrences) : NO_TIMELINE,
    occurrences,
    reruns: {
      trials: watch.trialsIn(unit, summary, occurrences),
      endId: (first.context?.unit ?? (kind === 'test' ? first.context?.test : undefined))?.id,
      hasErrors: errors > 0,
    },
    repeats: policy.why === undefined ? undefined : repeatsIn(unit, occurrences, refused, policy),
    scopeId: first.scope,
    matters,
  };
}
