// Rails's cures, by what the source shows.
import type { StepFacts } from '../../cures/facts.js';
import type { Editor, Proposal } from '../editor.js';
import { nameRead, PRELOADABLE, preloadSummary, safeFirst } from '../hints.js';
import { bypassed } from './bypass.js';
import { inverseOf } from './inverse.js';
import { preloadOf, proposalFor } from './preload.js';
import { bypassOf } from './reading.js';
import { codeAt } from './ruby.js';

/** `size`, `any?` and `empty?` use loaded records, but loading them all may cost more than the loop does. */
const forATally = (proposal: Proposal): Proposal => ({
  ...proposal,
  safety: 'review',
  caution:
    proposal.caution ??
    'This loads every record to count them. Where they are many, count by group or keep a counter_cache.',
});

export const rails: Editor = {
  grammars: ['ruby'],
  edit(loop, workspace) {
    const step = loop.steps.at(-1) as StepFacts;
    const leg = step.paths[0]?.at(-1);
    const isTally = loop.form === 'count' || loop.form === 'exists';
    if (!leg || loop.walk || loop.unmappable || !(isTally || PRELOADABLE.includes(loop.form))) return undefined;
    const code = codeAt(workspace.project, step.frames[0]);
    const name = nameRead(leg, code, workspace.models) ?? leg.name;
    const found = loop.loads.flatMap((load) => preloadOf(loop, load, workspace) ?? []);
    const method = leg.many ? bypassOf(step, name, workspace) : undefined;
    if (method) return bypassed(loop, name, method, found, workspace);
    // A has_one takes the first of its rows, whether it is preloaded or not.
    const isKept = step.lost.every((it) => it === 'limit' && (!leg.many || loop.form === 'exists'));
    const isRead =
      !isTally || new RegExp(`\\b${name.replace(/\W/g, '')}\\.(?:size|any\\?|empty\\?|none\\?)`).test(code);
    // A parent that is itself fetched a row at a time would send the preload each time.
    const usable = found.filter(({ root }) => isKept && isRead && (root === loop.steps[0] || !root.clauses.limited));
    const preloads = safeFirst(usable.flatMap((it) => proposalFor(loop, it, workspace) ?? []));
    if (isTally)
      return preloads.length > 0 ? { proposals: preloads.map(forATally), options: loop.place.cure.options } : undefined;
    const inverse = inverseOf(loop, workspace);
    if (inverse) return { ...inverse, options: [] };
    return preloads.length > 0 ? { proposals: preloads, summary: preloadSummary(loop), options: [] } : undefined;
  },
};
