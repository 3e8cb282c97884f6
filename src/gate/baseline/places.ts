import type { Place, ReportedFinding } from '../../places/place.js';
import { linkName } from '../../rules/describe.js';
import type { Columns } from '../../rules/finding.js';
import { type BaselineFinding, order } from './baseline.js';

/** Tests and routes that an entry lists: enough to tell whether it ran, and few enough that new tests leave it alone. */
export const MAX_LISTED = 5;

/** One loop in this run's code, whichever queries fed it and whichever schemas it ran in. */
export interface LoopPlace {
  /** More than one where the same tables are in several schemas. */
  readonly findings: readonly ReportedFinding[];
  /** The site of its largest run, with all sites' routes and scopes, and the highest confidence. */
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
  const path = site.path?.map((frame) => (frame.function ? `${frame.file}: ${frame.function}` : frame.file));
  return {
    id: finding.fingerprint,
    rule: finding.rule,
    table: finding.table,
    title: plainTitle(finding),
    parent: site.parent?.table,
    path,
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
  const confidence = a.confidence === 'high' ? a.confidence : b.confidence;
  return { ...larger, confidence, routes: union(a.routes, b.routes), scopes: union(a.scopes, b.scopes) };
}

/** In the order of the code, so that equal places are numbered alike in every run. */
export function placesOf(findings: readonly ReportedFinding[]): LoopPlace[] {
  const places = new Map<string, LoopPlace>();
  for (const finding of findings) {
    for (const given of finding.sites) {
      const { path, source, spelling, route } = given;
      const lines = (path ?? (source ? [source] : [])).map(({ file, line }) => `${file}:${`${line}`.padStart(9)}`);
      const key = [finding.fingerprint, ...lines, ...(path ? [] : [spelling, route])].join('\0');
      const before = places.get(key);
      const site = before ? merged(before.site, given) : given;
      const all = [...new Set([...(before?.findings ?? []), finding])];
      places.set(key, { findings: all, site, entry: entryOf(finding, site) });
    }
  }
  return [...places].sort(([a], [b]) => order(a, b)).map(([, place]) => place);
}
