// Applies a config that was changed during the run to the findings that were judged before.
import { grouped, total } from '../executions/lists.js';
import { qualified } from '../executions/tables.js';
import type { IgnoredFinding, Place, ReportedFinding } from '../places/place.js';
import { costOf } from '../places/places.js';
import { minorLast } from '../places/rank.js';
import { addSaving } from '../places/savings.js';
import { matchesFile, matchesPattern, matchesRoute } from '../policy/patterns.js';
import type { IgnoreEntry, Policy } from '../policy/policy.js';
import type { Report } from './report.js';

type Findings = Pick<Report, 'findings' | 'ignored'>;

interface Decision {
  readonly finding: ReportedFinding;
  readonly place: Place;
  /** Present if the place is ignored. */
  readonly ignoring?: Pick<IgnoredFinding, 'reason' | 'ignoredBy'>;
}

/** Whether an entry matches `every` occurrence that a place has had, or at least `some`. */
function covers(entry: IgnoreEntry, finding: ReportedFinding, place: Place, share: 'every' | 'some'): boolean {
  const { id, rule, table, route, source } = entry;
  const { routes, occurrences, outsideScopes = occurrences } = place;
  const tableNames = [finding.table, qualified({ schema: finding.schema, name: finding.table })];
  return (
    (id === undefined || id === finding.id) &&
    (rule === undefined || rule === place.rule) &&
    (!entry.outsideScopes || outsideScopes >= (share === 'every' ? occurrences : 1)) &&
    (table === undefined || tableNames.some((name) => matchesPattern(table, name))) &&
    (route === undefined || (routes.length > 0 && routes[share]((it) => matchesRoute(route, it)))) &&
    (source === undefined || [place.source, ...(place.path ?? [])].some((it) => it && matchesFile(source, it.file)))
  );
}

/** A finding with just these places. It has the lines, evidence and cure of the first. */
function findingOf(finding: ReportedFinding, sites: readonly Place[]): ReportedFinding {
  const [lead] = sites;
  if (!lead || (sites.length === finding.sites.length && sites.every((it) => finding.sites.includes(it))))
    return finding;
  const { rule, form, confidence, message, evidence, batched, cure, origin, source, stack, parentSource } = lead;
  const union = <Name>(namesOf: (place: Place) => readonly Name[]) => [...new Set(sites.flatMap(namesOf))].sort();
  return {
    ...finding,
    ...{ rule, form, confidence, message, evidence, batched, cure, origin, source, stack, parentSource, sites },
    statements: total(sites, ({ statements }) => statements),
    occurrences: total(sites, ({ occurrences }) => occurrences),
    outsideScopes: finding.outsideScopes && total(sites, ({ outsideScopes = 0 }) => outsideScopes),
    traits: union(({ traits }) => traits),
    routes: union(({ routes }) => routes),
    scopes: union(({ scopes }) => scopes),
    cost: costOf(sites.map(({ saved }) => saved).reduce(addSaving), lead.cost.rttMs),
  };
}

/** A place may come twice, from occurrences that were ignored and from ones that were not. The first is kept. */
function gathered(decisions: readonly Decision[]): (ReportedFinding & Partial<IgnoredFinding>)[] {
  return grouped(decisions, ({ finding }) => finding.id)
    .map((same) => {
      const { finding, ignoring } = same[0] as Decision;
      const sites = grouped(same, ({ place }) => place.id).map(([first]) => (first as Decision).place);
      sites.sort((a, b) => b.statements - a.statements);
      return { ...findingOf(finding, sites), ...ignoring };
    })
    .sort((a, b) => minorLast(a, b) || b.cost.timeMs - a.cost.timeMs);
}

/** The policy of a run, which may change while it goes on. */
export class ChangingPolicy {
  /** What analysis goes by. An entry that was added to `ignore` is not among its own, as `apply` sees to those. */
  judging: Policy;
  /** The policy when the report was last cleared. */
  private first: Policy;

  constructor(public current: Policy) {
    this.first = current;
    this.judging = current;
  }

  get hasChanged(): boolean {
    return this.current !== this.first;
  }

  change(policy: Policy): void {
    const former = new Set(this.first.ignore.map((entry) => JSON.stringify(entry)));
    this.current = policy;
    this.judging = { ...policy, ignore: policy.ignore.filter((entry) => former.has(JSON.stringify(entry))) };
  }

  /** Call when the report is cleared, which leaves nothing that was judged in another way. */
  settle(): void {
    this.first = this.current;
    this.judging = this.current;
  }

  /** Moves each place to the list that it belongs in now, and drops those of a rule that is off. */
  apply(judged: Findings): Findings {
    if (!this.hasChanged) return judged;
    const decisions = [
      ...judged.findings.flatMap((finding) => this.decide(finding, 'every')),
      ...judged.ignored.flatMap(({ reason, ignoredBy, ...finding }): Decision[] =>
        // A comment in the SQL ignores it, if no entry gave the reason.
        this.first.ignore.some((entry) => entry.reason === reason)
          ? this.decide(finding, 'some')
          : finding.sites.map((place) => ({ finding, place, ignoring: { reason, ignoredBy } })),
      ),
    ].filter(({ place }) => this.current.rules[place.rule]?.enabled !== false);
    return {
      findings: gathered(decisions.filter(({ ignoring }) => !ignoring)),
      ignored: gathered(decisions.filter(({ ignoring }) => ignoring)) as IgnoredFinding[],
    };
  }

  private decide(finding: ReportedFinding, share: 'every' | 'some'): Decision[] {
    const { ignore } = this.current;
    return finding.sites.map((place) => {
      const ignoredBy = ignore.flatMap((entry, at) => (covers(entry, finding, place, share) ? at : []));
      const reason = ignore[ignoredBy[0] ?? -1]?.reason;
      return { finding, place, ignoring: reason === undefined ? undefined : { reason, ignoredBy } };
    });
  }
}
