import { createHash } from 'node:crypto';
import { type Execution, roundMs } from '../executions/execution.js';
import { qualified } from '../executions/tables.js';
import { type Detection, detect } from '../rules/detect.js';
import type { RuleId } from '../rules/finding.js';
import { namesOf } from '../rules/loop-occurrence.js';
import type { Occurrence } from '../rules/rule.js';
import { TextCache } from '../sql/text-cache.js';
import type { Unit } from '../units/units.js';
import { count, noCounts } from './counts.js';
import { type IgnoreEntry, matchesPattern, type Policy } from './policy.js';
import type { UnitSummary } from './source.js';
import { Timeline } from './timeline.js';

/** An occurrence, and where it was seen. It holds its executions, and so is not kept. */
export interface Sighting {
  readonly id: string;
  readonly rule: RuleId;
  readonly occurrence: Occurrence;
  readonly unitId: string;
  readonly route: string | undefined;
  readonly scope: string | undefined;
  /** Why it is ignored, if it is. */
  readonly ignored: string | undefined;
}

export interface JudgedUnit {
  readonly summary: UnitSummary;
  readonly timeline: Timeline;
  readonly sightings: readonly Sighting[];
  /** The id of the scope that it ran in. */
  readonly scopeId: string | undefined;
  /** False for a burst of nothing but health checks, settings or introspection. */
  readonly matters: boolean;
}

const ids = new TextCache<string>();

function idOf(cause: string): string {
  let id = ids.get(cause);
  if (id === undefined) {
    id = createHash('sha256').update(cause).digest('hex').slice(0, 12);
    ids.set(cause, id);
  }
  return id;
}

function sight(
  { rule, occurrence }: Detection,
  unit: Pick<Sighting, 'unitId' | 'route' | 'scope'>,
  policy: Policy,
): Sighting {
  const { executions, parent, table, cause } = occurrence;
  const id = idOf(cause);
  const route = executions[0]?.tags.route ?? parent?.tags.route ?? unit.route;
  const fits = (entry: IgnoreEntry) =>
    (entry.id === undefined || entry.id === id) &&
    (entry.rule === undefined || entry.rule === rule) &&
    (!entry.outsideScopes || unit.scope === undefined) &&
    (entry.table === undefined ||
      matchesPattern(entry.table, table.name) ||
      matchesPattern(entry.table, qualified(table))) &&
    (entry.route === undefined || (route !== undefined && matchesPattern(entry.route, route)));
  const byComment = parent?.tags.ignore || executions.every(({ tags }) => tags.ignore);
  const ignored = byComment ? 'pgsleuth:ignore comment' : policy.ignore.find(fits)?.reason;
  return { id, rule, occurrence, unitId: unit.unitId, route, scope: unit.scope, ignored };
}

function isWanted({ rule, occurrence }: Detection, policy: Policy): boolean {
  const { enabled = true, threshold = 0 } = policy.rules[rule] ?? {};
  return enabled && occurrence.measure >= threshold;
}

/** Runs the rules on a unit, and reduces it to what the report keeps. */
export function judge(unit: Unit, policy: Policy, scope: string | undefined): JudgedUnit {
  const { kind, executions, first } = unit;
  const counts = noCounts();
  const connections = new Set<number>();
  let timeMs = 0;
  let end = 0;
  let errors = 0;
  let route: string | undefined;
  let firstWork: Execution | undefined;
  for (const execution of executions) {
    count(counts, execution);
    connections.add(execution.caller.connection);
    timeMs += execution.durationMs;
    end = Math.max(end, execution.end);
    if (execution.error) errors++;
    route ??= execution.tags.route;
    if (execution.binding.subject) firstWork ??= execution;
  }

  const id = String(first.sequence);
  const detections = detect(unit).filter((detection) => isWanted(detection, policy));
  const sightings = detections.map((detection) => sight(detection, { unitId: id, route, scope }, policy));
  const findings = new Map<string, UnitSummary['findings'][number]>();
  for (const {
    id,
    rule,
    occurrence: { confidence },
    ignored,
  } of sightings) {
    if (ignored === undefined && findings.get(id)?.confidence !== 'high') findings.set(id, { id, rule, confidence });
  }
  const found = new Set(detections.map(({ loop }) => loop));
  const loops = [
    ...detections.map(({ occurrence: { executions: children, title } }, at) => {
      const findingId = sightings[at]?.ignored === undefined ? sightings[at]?.id : undefined;
      return { children, title, findingId };
    }),
    ...unit.loops
      .filter((loop) => loop.children.length > 1 && !found.has(loop))
      .map((loop) => ({ children: loop.children, title: namesOf(loop).title, findingId: undefined })),
  ];
  const { shape, binding } = firstWork ?? first;
  const action = shape.query ? shape.kind : (shape.text.split(' ', 1)[0] ?? '');
  const summary: UnitSummary = {
    id,
    kind,
    label: route ?? scope ?? `${action.toUpperCase()} ${binding.subject?.name ?? ''}`.trim(),
    route,
    start: first.start,
    durationMs: roundMs(end - first.start),
    timeMs: roundMs(timeMs),
    connections: connections.size,
    errors,
    statements: counts.statements,
    roundTrips: counts.roundTrips,
    rows: counts.rows,
    bytes: counts.bytes,
    findings: [...findings.values()],
  };
  const matters = kind !== 'burst' || firstWork !== undefined;
  return { summary, timeline: new Timeline(executions, loops), sightings, scopeId: first.scope, matters };
}
