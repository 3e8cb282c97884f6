// Asks each place's editor, checks its answers, and writes the best into the place's cure.
import { createHash } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { CureFacts } from '../cures/facts.js';
import { grouped } from '../executions/lists.js';
import { lineOf } from '../places/labels.js';
import { type NamedPlace, placesOf } from '../places/place.js';
import type { Report } from '../report/report.js';
import type { Cure } from '../rules/cure.js';
import { combine, plainEdits, rewrite, shownDiff } from './combine.js';
import type { Answer, Loop, Proposal, Workspace } from './editor.js';
import type { Project } from './project.js';
import { EDITORS } from './registry.js';
import { loadGrammars } from './syntax.js';

/** A place's cure once the source has been read. */
export interface Plan {
  readonly cure: Cure;
  /** The best first. They may still prove not to apply: `rewrite` tells. */
  readonly proposals: readonly Proposal[];
}

/** The call paths' best proposals together, then their second best, and so on. */
function proposalsOf(answers: readonly Answer[]): Proposal[] {
  const lists = answers.flatMap(({ proposals = [] }) => (proposals.length > 0 ? [proposals] : []));
  const ranks = Math.max(0, ...lists.map(({ length }) => length));
  return Array.from({ length: ranks }).flatMap((_, rank) => {
    const chosen = lists.map((list) => (list[rank] ?? list.at(-1)) as Proposal);
    const changes = chosen.flatMap((it) => it.changes);
    const lead = chosen.find(({ safety }) => safety === 'review') ?? (chosen[0] as Proposal);
    return changes.length > 0 && combine(changes) ? { ...lead, changes } : [];
  });
}

function planOf({ cure }: NamedPlace, answers: readonly Answer[], project: Project): Plan {
  const said = answers.find(({ proposals }) => proposals?.length) ?? answers[0];
  const { summary = cure.summary, options = cure.options } = said ?? {};
  const proposals = proposalsOf(answers);
  for (const [rank, { title, safety, changes, caution }] of proposals.entries()) {
    const rewrites = rewrite(changes, project);
    const [main] = changes;
    if (!rewrites || !main) continue;
    const [edits, diff] = [plainEdits(combine(changes) ?? []), shownDiff(rewrites)];
    const option = { title, language: 'diff', code: diff.trimEnd(), at: { file: main.file, line: main.line } };
    const key = createHash('sha256').update(diff).digest('hex').slice(0, 12);
    // The fragments stand beside the line that ran the query, and know nothing of what is there already.
    const shown = {
      summary: [summary, caution].filter(Boolean).join(' '),
      options: [option, ...(said?.options ?? [])],
    };
    return { cure: { ...cure, ...shown, edits, safety, diff, key }, proposals: proposals.slice(rank) };
  }
  return {
    cure: { ...cure, summary, options, key: options[0]?.code === cure.options[0]?.code ? cure.key : undefined },
    proposals: [],
  };
}

/** By the id of each place that an editor had something to say about. */
export async function planEdits(report: Report, facts: CureFacts, project: Project): Promise<Map<string, Plan>> {
  const all = placesOf(report.findings).flatMap((place) =>
    (facts.places.get(place.id) ?? []).map((path): Loop => ({ ...path, place })),
  );
  const answered: { readonly place: NamedPlace; readonly answer: Answer }[] = [];
  for (const loops of grouped(all, ({ library }) => library)) {
    const { library } = loops[0] as Loop;
    const editor = EDITORS.get(library);
    if (!editor) continue;
    const frames = loops.flatMap(({ steps }) => steps.flatMap((step) => step.frames));
    if (!frames.some(({ file }) => project.read(file))) continue;
    await loadGrammars(editor.grammars);
    const workspace: Workspace = {
      ...{ project, loops },
      models: facts.models.get(library) ?? [],
      tablesAt: (line) => facts.tablesByLine.get(lineOf(line)) ?? [],
    };
    for (const loop of loops) {
      const answer = editor.edit(loop, workspace);
      if (answer) answered.push({ place: loop.place, answer });
      // Under `serve`, this thread is also the relay's.
      await nextTurn();
    }
  }
  return new Map(
    grouped(answered, ({ place }) => place.id).map((same) => {
      const { place } = same[0] as (typeof same)[number];
      const answers = same.map(({ answer }) => answer);
      return [place.id, planOf(place, answers, project)];
    }),
  );
}
