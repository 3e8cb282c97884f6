import { createHash } from 'node:crypto';
import type { Execution } from '../../analysis/execution.js';
import type { Unit } from '../../analysis/units.js';
import { linkName, roundMs } from '../../rules/describe.js';
import { type Detection, detect } from '../../rules/detect.js';
import type { RuleId, SourceLine } from '../../rules/finding.js';
import { linkOf } from '../../rules/loop-occurrence.js';
import type { Occurrence } from '../../rules/rule.js';
import type { Shape } from '../../sql/shape.js';
import { sourceOf } from '../log-entry.js';
import { type IgnoreEntry, matchesPattern, type Policy } from '../policy.js';
import type { UnitSummary } from '../source.js';
import { count, noCounts } from './counts.js';
import { Timeline } from './timeline.js';

/** An occurrence without its executions, which are too large to keep. */
export interface Sighting extends Omit<Occurrence, 'executions' | 'parent' | 'table' | 'cause' | 'measure'> {
  readonly id: string;
  readonly rule: RuleId;
  readonly schema: string;
  readonly table: string;
  readonly statements: number;
  /** The wasteful statement's, then the parent's. */
  readonly shapes: readonly Shape[];
  readonly application: string;
  readonly unitId: string;
  readonly route: string | undefined;
  readonly scope: string | undefined;
  readonly source: SourceLine | undefined;
  readonly association: string | undefined;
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

function ignores({ id, rule, table, route }: IgnoreEntry, seen: Omit<Sighting, 'ignored'>): boolean {
  return (
    (id === undefined || id === seen.id) &&
    (rule === undefined || rule === seen.rule) &&
    (table === undefined || [seen.table, `${seen.schema}.${seen.table}`].some((name) => matchesPattern(table, name))) &&
    (route === undefined || (seen.route !== undefined && matchesPattern(route, seen.route)))
  );
}

function sight(
  { rule, occurrence }: Detection,
  unit: Pick<Sighting, 'unitId' | 'route' | 'scope'>,
  policy: Policy,
): Sighting {
  const { executions, parent, table, cause, measure: _, ...described } = occurrence;
  const child = executions[0] as Execution;
  const involved = parent ? [child, parent] : [child];
  const seen = {
    ...described,
    ...unit,
    id: createHash('sha256').update(cause).digest('hex').slice(0, 12),
    rule,
    schema: table.schema,
    table: table.name,
    statements: executions.length,
    shapes: involved.map(({ shape }) => shape),
    application: child.caller.application,
    route: child.tags.route ?? parent?.tags.route ?? unit.route,
    source: sourceOf(child.tags) ?? (parent && sourceOf(parent.tags)),
    association: child.tags.association,
  };
  const byComment = parent?.tags.ignore || executions.every(({ tags }) => tags.ignore);
  const ignored = byComment ? 'pgsleuth:ignore comment' : policy.ignore.find((entry) => ignores(entry, seen))?.reason;
  return { ...seen, ignored };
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
  const reported = sightings.filter(({ ignored }) => ignored === undefined);
  const findings = reported
    .sort((a, b) => Number(a.confidence === 'high') - Number(b.confidence === 'high'))
    .map(({ id, rule, confidence }) => [id, { id, rule, confidence }] as const);
  const found = new Set(detections.map(({ loop }) => loop));
  const loops = [
    ...detections.map(({ occurrence: { executions: children, title } }, at) => {
      const findingId = sightings[at]?.ignored === undefined ? sightings[at]?.id : undefined;
      return { children, title, findingId };
    }),
    ...unit.loops
      .filter((loop) => loop.children.length > 1 && !found.has(loop))
      .map((loop) => ({ children: loop.children, title: linkName(linkOf(loop)), findingId: undefined })),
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
    findings: findings.length === 0 ? [] : [...new Map(findings).values()],
  };
  const matters = kind !== 'burst' || firstWork !== undefined;
  return { summary, timeline: new Timeline(executions, loops), sightings, scopeId: first.scope, matters };
}
