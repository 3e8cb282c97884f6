// Turns a report's cures into edits, where the project's source is at hand.
import type { FactSource } from '../cures/facts.js';
import { placesOf, type ReportedFinding } from '../places/place.js';
import type { Report } from '../report/report.js';
import type { Plan } from './plan.js';
import { Project } from './project.js';

type Plans = ReadonlyMap<string, Plan>;

function withPlans(finding: ReportedFinding, plans: Plans): ReportedFinding {
  const sites = finding.sites.map((place) => ({ ...place, cure: plans.get(place.id)?.cure ?? place.cure }));
  // A finding has the evidence and the cure of one of its places.
  const lead = finding.sites.findIndex(({ cure, evidence }) => cure === finding.cure && evidence === finding.evidence);
  return { ...finding, sites, cure: sites[lead]?.cure ?? finding.cure };
}

export const applyPlans = (report: Report, plans: Plans): Report => ({
  ...report,
  findings: report.findings.map((finding) => withPlans(finding, plans)),
});

const hookedPlaces = ({ findings }: Report) =>
  placesOf(findings).filter(({ path, origin }) => path && origin === 'app');

/** The editors and their parser are loaded only for a report that has work for them. */
async function plansFor(report: Report, source: FactSource, project: Project | undefined): Promise<Plans> {
  if (!project || hookedPlaces(report).length === 0) return new Map();
  const [{ planEdits }, facts] = await Promise.all([import('./plan.js'), source.cureFacts()]);
  return planEdits(report, facts, project);
}

/** A fault in an editor costs the edits, and never the report or its verdict. */
const orNone = (plans: Promise<Plans>): Promise<Plans> =>
  plans.catch((error: Error) => {
    process.emitWarning(`pgsleuth could not turn its cures into edits. Please report this: ${error.stack}`);
    return new Map();
  });

export async function withEdits(report: Report, source: FactSource, folder: string): Promise<Report> {
  return applyPlans(report, await orNone(plansFor(report, source, Project.at(folder))));
}

/** For a live report, which is asked for often. Edits are planned again only if a cure or a file has changed. */
export function reportsWithEdits(source: FactSource & { report(): Promise<Report> }, folder: string) {
  let last: { cures: string; project: Project | undefined; plans: Promise<Plans> } | undefined;
  return async (): Promise<Report> => {
    const report = await source.report();
    const cures = hookedPlaces(report)
      .map(({ id, path, parentSource, routes, cure }) => JSON.stringify([id, path, parentSource, routes, cure]))
      .sort()
      .join();
    if (last?.cures !== cures || last.project?.isCurrent === false) {
      const project = Project.at(folder, last?.project);
      last = { cures, project, plans: orNone(plansFor(report, source, project)) };
    }
    return applyPlans(report, await last.plans);
  };
}
