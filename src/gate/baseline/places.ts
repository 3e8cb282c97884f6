import { MAX_LISTED } from '../../gone/watch.js';
import { functionOf } from '../../places/labels.js';
import type { Place, ReportedFinding } from '../../places/place.js';
import { linkName } from '../../rules/describe.js';
import type { Columns } from '../../rules/finding.js';
import { type BaselineFinding, order } from './baseline.js';

/** One loop in this run's code, whichever queries fed it and whichever schemas it ran in. */
export interface LoopPlace {
  /** More than one where the same tables are in several schemas. */
  readonly findings: readonly ReportedFinding[];
  /** The report's places, of which it has one for each parent. */
  readonly members: readonly Place[];
  /** The one with the largest run, with the routes and scopes of all. */
  readonly site: Place;
  /** What a baseline would hold of it. */
  readonly entry: BaselineFinding & { readonly largest: number };
}

export const union = (a: readonly string[], b: readonly string[]) => [...new Set([...a, ...b])].sort(order);

const inPublic = (columns: Columns): Columns => ({ ...columns, schema: 'public' });

/** A title with no schemas, which may have another name in each run. */
export function plainTitle({ title, schema, table, evidence }: ReportedFinding): string {
  const last = evidence.chain.at(-1)?.link;
  const links = last ? [last] : evidence.joins;
  if (links.length === 0) return schema === 'public' ? title : table;
  return links.map((it) => linkName({ ...it, from: it.from.map(inPublic), to: inPublic(it.to) })).join(' and ');
}

function entryOf(finding: ReportedFinding, site: Place): LoopPlace['entry'] {
  const path = site.path?.map(functionOf);
  return {
    id: finding.fingerprint,
    rule: site.rule,
    table: finding.table,
    title: plainTitle(finding),
    parent: site.parent?.table,
    path,
    loop: site.inLoopBody,
    sql: site.spelling,
    file: path ? undefined : site.source?.file,
    route: site.route,
    largest: site.largestRun,
    scopes: site.scopes.slice(0, MAX_LISTED),
    routes: site.routes.slice(0, MAX_LISTED),
  };
}

function merged(a: Place, b: Place): Place {
  const larger = (b.largestRun - a.largestRun || order(a.spelling, b.spelling)) > 0 ? b : a;
  return { ...larger, routes: union(a.routes, b.routes), scopes: union(a.scopes, b.scopes) };
}

/** In the order of the code, so that equal places are numbered alike in every run. */
export function loopsOf(findings: readonly ReportedFinding[], isWanted = (_: Place) => true): LoopPlace[] {
  const places = new Map<string, LoopPlace>();
  for (const finding of findings) {
    for (const given of finding.sites.filter(isWanted)) {
      const { path, source, spelling, route } = given;
      const lines = (path ?? (source ? [source] : [])).map(({ file, line }) => `${file}:${`${line}`.padStart(9)}`);
      const key = [finding.fingerprint, ...lines, ...(path ? [] : [spelling, route])].join('\0');
      const before = places.get(key);
      const site = before ? merged(before.site, given) : given;
      const all = [...new Set([...(before?.findings ?? []), finding])];
      const members = [...(before?.members ?? []), given];
      places.set(key, { findings: all, members, site, entry: entryOf(finding, site) });
    }
  }
  return [...places].sort(([a], [b]) => order(a, b)).map(([, place]) => place);
}
