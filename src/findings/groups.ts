// The dashboard shares this file, so it imports nothing but types.
import type { Finding, Origin, SourceLine } from '../rules/finding.js';

/** The findings that one edit is likely to fix. */
export interface FindingGroup<Member extends Finding = Finding> {
  /** Outer loops before those nested in them, and then the costliest first. */
  readonly findings: readonly [Member, ...Member[]];
  /** What they have in common: the query that feeds them, or the line that runs them. */
  readonly shares: 'parent' | 'line' | 'nothing';
  /** Where that query or line is. */
  readonly source: SourceLine | undefined;
  readonly origin: Origin;
  readonly saved: { readonly statements: number; readonly rows: number; readonly timeMs: number };
}

const lineKey = (source: SourceLine | undefined) => (source?.line ? `${source.file}:${source.line}` : undefined);
const rootShape = ({ evidence }: Finding) => evidence.chain[0]?.shapeId;
const depth = ({ evidence }: Finding) => evidence.chain.length;

/** Names a loop by its statements from the outermost parent down, as far as `steps`. */
const chainKey = ({ evidence, origin }: Finding, steps: number) =>
  [origin, ...evidence.chain.slice(0, steps).map(({ shapeId }) => shapeId)].join(' ');

/** One statement that two lines send takes two edits. A nested loop goes with the loop around it. */
function parentKeys(findings: readonly Finding[]): (finding: Finding) => string {
  const outermost = new Map<string, Finding[]>();
  for (const finding of findings.filter((it) => depth(it) === 2)) {
    const key = chainKey(finding, 2);
    outermost.set(key, [...(outermost.get(key) ?? []), finding]);
  }
  // With no line to tell, one statement on routes that have no loop in common is taken for two.
  const routeNames = new Map<string, string>();
  const firstRoute = (finding: Finding) => {
    const keys = finding.routes.map((route) => `${rootShape(finding)} ${route}`);
    const name = keys.map((key) => routeNames.get(key)).find(Boolean) ?? keys[0] ?? '';
    for (const key of keys) if (!routeNames.has(key)) routeNames.set(key, name);
    return name;
  };
  const keyOf = (finding: Finding) => {
    if (depth(finding) < 2 || !rootShape(finding)) return `alone ${finding.id}`;
    const around = depth(finding) === 2 ? [finding] : (outermost.get(chainKey(finding, 2)) ?? []);
    const outer = around.find(({ source }) => lineKey(source) === lineKey(finding.parentSource)) ?? around[0];
    return `${finding.origin} ${rootShape(finding)} ${lineKey(outer?.parentSource) ?? firstRoute(outer ?? finding)}`;
  };
  const keys = new Map(findings.toSorted((a, b) => b.routes.length - a.routes.length).map((it) => [it, keyOf(it)]));
  return (finding) => keys.get(finding) ?? finding.id;
}

const sum = (findings: readonly Finding[], part: 'statements' | 'rows' | 'timeMs') =>
  findings.reduce((total, { cost }) => total + cost[part], 0);

function groupOf<Member extends Finding>(members: readonly Member[], parentOf: (finding: Finding) => string) {
  const [first, ...rest] = members.toSorted((a, b) => depth(a) - depth(b) || b.cost.timeMs - a.cost.timeMs);
  if (!first) return [];
  const oneParent = rest.every((it) => parentOf(it) === parentOf(first));
  const joined = members.at(-1)?.source;
  const group: FindingGroup<Member> = {
    findings: [first, ...rest],
    shares: rest.length === 0 ? 'nothing' : oneParent ? 'parent' : 'line',
    source: !oneParent ? joined : rest.length > 0 && depth(first) === 2 ? first.parentSource : first.source,
    origin: first.origin,
    saved: { statements: sum(members, 'statements'), rows: sum(members, 'rows'), timeMs: sum(members, 'timeMs') },
  };
  return [group];
}

/**
 * Ranked by their joint saving. The loops under one parent query come together first. Those that all stand on one line
 * then join the others on that line. Nothing else is merged, or one shared helper would tie a whole app together.
 */
export function groupFindings<Member extends Finding>(findings: readonly Member[]): FindingGroup<Member>[] {
  const parentOf = parentKeys(findings);
  const families = new Map<string, Member[]>();
  for (const finding of findings) {
    const key = parentOf(finding);
    families.set(key, [...(families.get(key) ?? []), finding]);
  }

  const linesOf = (family: readonly Finding[]) => [
    ...new Set(family.map(({ origin, source }) => lineKey(source) && `${origin} ${lineKey(source)}`)),
  ];
  const spread = (family: readonly Finding[]) => Number(linesOf(family).length > 1);
  const ordered = [...families.values()].sort((a, b) => spread(b) - spread(a) || sum(b, 'timeMs') - sum(a, 'timeMs'));
  const byLine = new Map<string, Member[]>();
  const merged: Member[][] = [];
  for (const family of ordered) {
    const lines = linesOf(family);
    const host = lines.length === 1 && lines[0] ? byLine.get(lines[0]) : undefined;
    if (host) host.push(...family);
    else merged.push(family);
    for (const line of lines) if (line && !byLine.has(line)) byLine.set(line, family);
  }
  return merged.flatMap((members) => groupOf(members, parentOf)).sort((a, b) => b.saved.timeMs - a.saved.timeMs);
}

/** Such as `3 loops under one query on books`. */
export function describeGroup({ findings, shares }: FindingGroup): string {
  const [{ title, evidence }] = findings;
  if (shares === 'nothing') return title;
  if (shares === 'line') return `${findings.length} findings around one line`;
  const table = evidence.chain[0]?.table;
  return `${findings.length} loops under one query${table ? ` on ${table}` : ''}`;
}
