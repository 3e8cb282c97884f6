import { roundMs } from '../executions/execution.js';
import type { SourceLine } from '../rules/finding.js';
import type { Saving } from '../rules/rule.js';
import { shownSql } from '../sql/shown.js';
import { loopPath, spellingOf } from './identity.js';
import { MAX_PLACES_PER_FINDING, MAX_SITES } from './limits.js';
import type { Sighting } from './occurrences.js';
import type { Site } from './place.js';

export function including<Name extends string>(names: readonly Name[], name: Name | undefined): readonly Name[] {
  return name === undefined || names.length >= MAX_PLACES_PER_FINDING || names.includes(name)
    ? names
    : [...names, name].sort();
}

export const addSavings = (a: Saving | undefined, b: Saving): Saving =>
  a
    ? {
        statements: a.statements + b.statements,
        roundTrips: a.roundTrips + b.roundTrips,
        rows: a.rows + b.rows,
        bytes: a.bytes + b.bytes,
        timeMs: a.timeMs + b.timeMs,
      }
    : b;

const lineOf = (source: SourceLine | undefined) => (source ? `${source.file}:${source.line}` : '');

/** The sites of all causes. */
export class Sites {
  private entries = new Map<string, readonly [cause: string, site: Site]>();

  /** False if there was no room for it. */
  add(cause: string, seen: Sighting): boolean {
    const { source, parentSource, stack, occurrence } = seen;
    const { executions, parent, saved } = occurrence;
    const path = stack?.length ? loopPath(stack, parent?.context?.stack?.frames) : undefined;
    const route = path ? undefined : seen.route;
    const spelling = [parent, executions[0]].map((it) => (it ? spellingOf(it).slice(0, 6) : '')).join('');
    const where = path ? path.map(lineOf).join('\0') : `${spelling}\0${route}\0${lineOf(source)}`;
    const key = `${cause}\0${where}\0${lineOf(parentSource)}`;
    const before = this.entries.get(key)?.[1];
    if (!before && this.entries.size >= MAX_SITES) return false;
    // Of equal runs the same one is kept, in whichever order they come.
    const largest =
      before && (before.largestRun - executions.length || Number(before.spelling <= spelling)) > 0
        ? before
        : {
            parent: parent && {
              shapeId: parent.shape.id,
              sql: shownSql(parent.shape.text),
              table: parent.binding.subject?.name ?? '',
            },
            spelling,
            largestRun: executions.length,
          };
    const site = {
      ...largest,
      ...{ source, parentSource, path, route },
      confidence: before?.confidence === 'high' ? before.confidence : occurrence.confidence,
      statements: (before?.statements ?? 0) + executions.length,
      occurrences: (before?.occurrences ?? 0) + 1,
      saved: addSavings(before?.saved, saved),
      routes: including(before?.routes ?? [], seen.route),
      scopes: including(before?.scopes ?? [], seen.scope ?? seen.test),
    };
    this.entries.set(key, [cause, site]);
    return true;
  }

  copy(): Sites {
    return Object.assign(new Sites(), { entries: new Map(this.entries) });
  }

  /** Each cause's sites, those with most statements first. */
  byCause(): Map<string, Site[]> {
    const sorted = [...this.entries].sort(([a, [, x]], [b, [, y]]) => y.statements - x.statements || (a < b ? -1 : 1));
    const sites = new Map<string, Site[]>();
    for (const [, [cause, site]] of sorted) {
      if (!sites.has(cause)) sites.set(cause, []);
      sites.get(cause)?.push({ ...site, saved: { ...site.saved, timeMs: roundMs(site.saved.timeMs) } });
    }
    return sites;
  }
}
