// The course of `fix`: run, edit, run again, keep what passes, and begin anew on the code as it then is.
import { type Rewrite, rewrite, shownDiff } from '../edits/combine.js';
import { type Plan, planEdits } from '../edits/plan.js';
import { Project } from '../edits/project.js';
import { applyPlans } from '../edits/with-edits.js';
import { type NamedPlace, placesOf } from '../places/place.js';
import type { KnownPlace } from '../policy/policy.js';
import { beforeOf } from '../report/comparison.js';
import type { Report } from '../report/report.js';
import { counted } from '../rules/figures.js';
import { UserError } from '../user-error.js';
import { attemptOf, type Candidate, candidatesOf, changesOf, touchesReadOnly } from './candidates.js';
import { sift } from './halving.js';
import { Judge, type Run } from './trial.js';
import { onTopOf, type State, type WorkingFiles } from './working-files.js';

/** Each round either keeps an edit or uses one up, so this is only a bound on the time. */
const MAX_ROUNDS = 8;

export interface Task {
  readonly root: string;
  /** Of findings or places. With none, all are wanted. */
  readonly ids: readonly string[];
  readonly comparesOutput: boolean;
  readonly files: WorkingFiles;
  /** Runs the command as the files now are. With no `known` places it has no edits, and throws unless it succeeds. */
  run(purpose: string, known?: readonly KnownPlace[]): Promise<Run>;
  tell(progress: string): void;
}

export interface KeptEdit {
  readonly places: readonly NamedPlace[];
  readonly diff: string;
}

export interface LeftPlace {
  /** With its cure for the code as it ends up. */
  readonly place: NamedPlace;
  /** Why its safe edit is not there. Absent if it had none. */
  readonly why: string | undefined;
}

export interface Outcome {
  readonly before: Report;
  readonly after: Report;
  readonly state: State;
  readonly kept: readonly KeptEdit[];
  readonly left: readonly LeftPlace[];
}

/** A run, and the edits that the source offers for its places. */
interface Survey {
  readonly run: Run;
  readonly project: Project;
  readonly plans: ReadonlyMap<string, Plan>;
  readonly places: readonly NamedPlace[];
}

const isNamed = (place: NamedPlace, id: string) => place.id === id || place.findingId === id;

async function survey(run: Run, { root, ids }: Task): Promise<Survey> {
  const project = Project.at(root) as Project;
  const plans = await planEdits(run.report, run.facts, project);
  const isWanted = (place: NamedPlace) =>
    ids.length > 0 ? ids.some((id) => isNamed(place, id)) : place.origin === 'app';
  return { run, project, plans, places: placesOf(applyPlans(run.report, plans).findings).filter(isWanted) };
}

class Search {
  readonly kept: KeptEdit[] = [];
  state: State = new Map();
  private readonly tried = new Set<string>();
  private readonly reasons = new Map<string, string>();

  constructor(private readonly task: Task) {}

  candidates({ places, plans, project }: Survey): Candidate[] {
    return candidatesOf(places, plans, project, this.tried);
  }

  /** Gives the run of the code as the round leaves it. */
  async round({ run: reference, project }: Survey, candidates: readonly Candidate[], judge: Judge): Promise<Run> {
    const { files, run, tell } = this.task;
    const rewritesOf = (some: readonly Candidate[]) => rewrite(changesOf(some), project) as Rewrite[];
    const known = beforeOf(reference.report, 0).places;
    const { kept, trial, dropped } = await sift(candidates, async (some) => {
      const rewrites = rewrite(changesOf(some), project);
      if (!rewrites) return { objection: 'it does not parse without another edit', whyUseless: () => undefined };
      files.put(onTopOf(this.state, rewrites));
      const result = await run(`with ${counted(this.kept.length + some.length, 'edit')}`, known);
      files.assertUntouched();
      const { objection, whyNotGone } = judge.judge(reference, result);
      if (objection) tell(`Not confirmed: ${objection}.`);
      const whyUseless = ({ places }: Candidate) => {
        const reasons = places.map(({ id }) => whyNotGone(id));
        return reasons.includes(undefined) ? undefined : reasons[0];
      };
      return { objection, whyUseless, whyNotGone, result };
    });
    for (const candidate of candidates) {
      const { places, changes } = candidate;
      for (const place of places) {
        this.tried.add(attemptOf(place, changes, project));
        const why = dropped.get(candidate);
        if (why) this.reasons.set(place.id, `Its edit was taken back, as ${why}.`);
      }
    }
    for (const candidate of kept) {
      const places = candidate.places.filter(({ id }) => trial?.whyNotGone?.(id) === undefined);
      this.kept.push({ places, diff: shownDiff(rewritesOf([candidate])) });
    }
    this.state = onTopOf(this.state, rewritesOf(kept));
    files.put(this.state);
    return trial?.result ?? reference;
  }

  left({ places, project }: Survey): LeftPlace[] {
    const untried = ({ cure }: NamedPlace) =>
      touchesReadOnly(cure.edits, project) ? 'Its edit is in a read-only file.' : 'Its edit is untried. Run fix again.';
    return places.map((place) => ({
      place,
      why: this.reasons.get(place.id) ?? (place.cure.safety === 'safe' ? untried(place) : undefined),
    }));
  }
}

export async function fixLoops(task: Task): Promise<Outcome> {
  const search = new Search(task);
  const first = await survey(await task.run('as it is'), task);
  const unknown = task.ids.find((id) => !first.places.some((place) => isNamed(place, id)));
  if (unknown !== undefined) throw new UserError(`The run has no finding "${unknown}". pgsleuth check lists the ids.`);
  let [start, now] = [first, first];
  if (search.candidates(first).length > 0) {
    // A command that changes its database, or fills a cache, would make any edit look good or bad.
    start = await survey(await task.run('as it is once more, to learn what varies'), task);
    now = start;
    const judge = new Judge(first.run, start.run, task.comparesOutput);
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const candidates = search.candidates(now);
      if (candidates.length === 0) break;
      now = await survey(await search.round(now, candidates, judge), task);
    }
  }
  const fleeting = first.places
    .filter(({ id }) => !start.places.some((place) => place.id === id))
    .map((place) => ({ place, why: 'It showed only in the first run, so no rerun could confirm an edit.' }));
  const { kept, state } = search;
  return { before: start.run.report, after: now.run.report, state, kept, left: [...search.left(now), ...fleeting] };
}
