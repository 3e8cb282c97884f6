// Chooses the edits that a round tries.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { rewrite } from '../edits/combine.js';
import type { Proposal } from '../edits/editor.js';
import type { Plan } from '../edits/plan.js';
import type { Project } from '../edits/project.js';
import type { Change } from '../edits/source-file.js';
import { grouped } from '../executions/lists.js';
import type { NamedPlace } from '../places/place.js';

/** One edit, and the places that share it. */
export interface Candidate {
  readonly places: readonly NamedPlace[];
  readonly changes: readonly Change[];
}

/** Names a proposal for a place in any round. Other edits may have moved its lines. */
export const attemptOf = (place: NamedPlace, changes: readonly Change[], project: Project): string =>
  JSON.stringify([
    place.id,
    ...changes.map(({ file, line, text }) => [file, text, project.read(file)?.lineText(line)]),
  ]);

const isReadOnly = (path: string) => ((statSync(path, { throwIfNoEntry: false })?.mode ?? 0o200) & 0o200) === 0;

export const touchesReadOnly = (changes: readonly Pick<Change, 'file'>[], { root }: Project): boolean =>
  changes.some(({ file }) => isReadOnly(join(root, file)));

/** Each place's best safe edit that has not been tried. One that is in another's way waits for the next round. */
export function candidatesOf(
  places: readonly NamedPlace[],
  plans: ReadonlyMap<string, Plan>,
  project: Project,
  tried: ReadonlySet<string>,
): Candidate[] {
  const offers = places.flatMap((place) => {
    const isOpen = ({ safety, changes }: Proposal) =>
      safety === 'safe' &&
      !tried.has(attemptOf(place, changes, project)) &&
      rewrite(changes, project) !== undefined &&
      !touchesReadOnly(changes, project);
    const proposal = plans.get(place.id)?.proposals.find(isOpen);
    return proposal ? { place, changes: proposal.changes } : [];
  });
  const chosen: Candidate[] = [];
  for (const same of grouped(offers, ({ changes }) => JSON.stringify(changes))) {
    const candidate = { places: same.map(({ place }) => place), changes: same[0]?.changes ?? [] };
    if (rewrite(changesOf([...chosen, candidate]), project)) chosen.push(candidate);
  }
  return chosen;
}

export const changesOf = (candidates: readonly Candidate[]): Change[] => candidates.flatMap(({ changes }) => changes);
