// The dashboard shares this file, so it imports nothing but types.
import type { Finding, Origin, SourceLine } from '../rules/finding.js';

/** The findings that one edit is likely to fix. */
export interface FindingGroup<Member extends Finding = Finding> {
  /** Outer loops before those nested in them, and then the costliest first. */
  readonly findings: readonly [Member, ...Member[]];
  /** What they have in common: the query that feeds them, the line that runs them, or their very cure. */
  readonly shares: 'parent' | 'line' | 'cure' | 'nothing';
  /** Where that query or line is, or that cure goes. */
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

/** A parent is known by its line, and else by its statement. A nested loop goes with the loop around it. */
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
    const { parentSource, evidence } = outer ?? finding;
    const line = lineKey(parentSource);
    const parent = line
      ? `${evidence.chain.at(-2)?.table} ${line}`
      : `${rootShape(finding)} ${firstRoute(outer ?? finding)}`;
    return `${finding.origin} ${parent}`;
  };
  const keys = new Map(findings.toSorted((a, b) => b.routes.length - a.routes.length).map((it) => [it, keyOf(it)]));
  return (finding) => keys.get(finding) ?? finding.id;
}

const sum = (findings: readonly Finding[], part: 'statements' | 'rows' | 'timeMs') =>
  findings.reduce((total, { cost }) => total + cost[part], 0);

type KeyOf = (finding: Finding) => string | undefined;

function commonKey(findings: readonly Finding[], keyOf: KeyOf): string | undefined {
  const [key, ...rest] = findings.map(keyOf);
  return rest.every((it) => it === key) ? key : undefined;
}

/** Joins the lists whose findings all have one key. A list with several stays as it is. */
function joined<Member extends Finding>(lists: readonly (readonly Member[])[], keyOf: KeyOf): Member[][] {
  const byKey = new Map<string | number, Member[]>();
  for (const [at, list] of lists.entries()) {
    const common = commonKey(list, keyOf);
    const key = common === undefined ? at : `${list[0]?.origin} ${common}`;
    byKey.set(key, [...(byKey.get(key) ?? []), ...list]);
  }
  return [...byKey.values()];
}

const byLine: KeyOf = ({ source }) => lineKey(source);
const byCure: KeyOf = ({ cure }) => cure.key;

function groupOf<Member extends Finding>(members: readonly Member[], byParent: KeyOf): FindingGroup<Member>[] {
  const [first, ...rest] = members.toSorted((a, b) => depth(a) - depth(b) || b.cost.timeMs - a.cost.timeMs);
  if (!first) return [];
  const share = (keyOf: KeyOf) => commonKey(members, keyOf) !== undefined;
  const shares = rest.length === 0 ? 'nothing' : share(byParent) ? 'parent' : share(byLine) ? 'line' : 'cure';
  const sources = {
    nothing: first.source,
    parent: first.parentSource ?? first.source,
    line: first.source,
    cure: first.cure.options[0]?.at,
  };
  const saved = { statements: sum(members, 'statements'), rows: sum(members, 'rows'), timeMs: sum(members, 'timeMs') };
  return [{ findings: [first, ...rest], shares, source: sources[shares], origin: first.origin, saved }];
}

/**
 * Ranked by their joint saving. The loops under one parent query come together first. These join others only if all of
 * them have one cure or stand on one line, or else one shared helper would tie a whole app together.
 */
export function groupFindings<Member extends Finding>(findings: readonly Member[]): FindingGroup<Member>[] {
  const byParent = parentKeys(findings);
  return [byParent, byCure, byLine]
    .reduce(
      joined<Member>,
      findings.map((finding) => [finding]),
    )
    .flatMap((members) => groupOf(members, byParent))
    .sort((a, b) => b.saved.timeMs - a.saved.timeMs);
}

/** Such as `3 loops under one query on books`. */
export function describeGroup({ findings, shares }: FindingGroup): string {
  const [{ title, evidence, parentSource }] = findings;
  if (shares === 'nothing') return title;
  if (shares === 'line') return `${findings.length} findings on one line`;
  if (shares === 'cure') return `${findings.length} findings with one cure`;
  const table = evidence.chain.at(parentSource?.line ? -2 : 0)?.table;
  return `${findings.length} loops under one query${table ? ` on ${table}` : ''}`;
}
