import { withoutSchemas } from '../../findings/identity.js';
import type { ReportedFinding, Site } from '../../findings/report.js';
import { type BaselineFinding, order } from './baseline.js';

/** Tests and routes that an entry lists: enough to tell whether it ran, and few enough that new tests leave it alone. */
export const MAX_LISTED = 5;

/** One loop in this run's code, whichever queries fed it and whichever schemas it ran in. */
export interface LoopPlace {
  /** More than one where the same tables are in several schemas. */
  readonly findings: readonly ReportedFinding[];
  /** The site of its largest run, with all sites' routes and scopes, and the highest confidence. */
  readonly site: Site;
  /** What a baseline would hold of it. */
  readonly entry: BaselineFinding & { readonly largest: number };
}

export const union = (a: readonly string[], b: readonly string[]) => [...new Set([...a, ...b])].sort(order);

export function plainTitle({ title, schema, evidence }: ReportedFinding): string {
  const links = [...evidence.chain.flatMap(({ link }) => link ?? []), ...evidence.joins];
  const schemas = [schema, ...links.flatMap(({ from, to }) => [...from, to].map((side) => side.schema))];
  // A table may have its schema's name, so only the first of three parts is taken for one.
  return title.replace(/[^ ]+/g, (name) =>
    name.split('.').length > 2 ? withoutSchemas(name, schemas, '', '^') : name,
  );
}

function entryOf(finding: ReportedFinding, site: Site): LoopPlace['entry'] {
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

function merged(a: Site, b: Site): Site {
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
