// SQLAlchemy's cures, by what the source shows.
import type { StepFacts } from '../../cures/facts.js';
import type { Answer, Editor, Loop, Workspace } from '../editor.js';
import { follow, modelNamed, nameRead, PRELOADABLE, preloadSummary } from '../hints.js';
import { TooCommon } from '../python.js';
import { columns } from './columns.js';
import { codeOf, isOwnQuery, loaders } from './loaders.js';
import { declarationOf } from './relationships.js';

const LOADER = /\b(?:joined|selectin)load\b/;

/** What to say in place of a fragment with a loader option, where that would raise or do nothing. */
function inWords({ steps, place, form }: Loop, workspace: Workspace): Answer | undefined {
  const { models } = workspace;
  const step = steps.at(-1) as StepFacts;
  const leg = step.paths[0]?.at(-1);
  const owner = modelNamed(leg?.owner.type, models);
  if (!leg || !owner) return undefined;
  const name = nameRead(leg, codeOf(step, workspace), models) ?? leg.name;
  const [reached] = follow(owner, [name], models) ?? [];
  const options = place.cure.options.filter(({ code }) => !LOADER.test(code));
  const isList = PRELOADABLE.includes(form);
  if (reached && declarationOf(reached, workspace) === 'query' && !isOwnQuery(step, [name], workspace)) {
    const cause = `${owner.name}.${name} is a dynamic or write-only relationship: each use sends a query, and a loader option on it raises.`;
    const cure =
      'Fetch the rows of all parents in one query, or declare a second relationship with viewonly=True and load that.';
    return { summary: `${cause} ${isList ? cure : place.cure.summary}`, options };
  }
  if (!isList || options.length === place.cure.options.length || !isOwnQuery(step, [name], workspace)) return undefined;
  if (reached && declarationOf(reached, workspace) === 'query')
    return { summary: 'Collect the keys, and fetch their rows in one query.', options };
  return { summary: `The loop sends a query of its own. Read ${name} in its place, and load that with the parents.` };
}

function answerFor(loop: Loop, workspace: Workspace): Answer | undefined {
  if (loop.walk || loop.unmappable || loop.steps.length < 2 || loop.rule === 'row-by-row-write') return undefined;
  const filled = columns(loop, workspace);
  if (filled) return filled;
  const [parent] = loop.steps.slice(-2) as [StepFacts];
  if (loop.steps.length > 2 && parent.table === loop.steps.at(-3)?.table && parent.link?.basis === 'same-column') {
    const summary =
      'These parents are each read again, as after a commit with expire_on_commit, which drops what was loaded with them. Cure that loop first.';
    return { summary, options: [] };
  }
  const proposals = PRELOADABLE.includes(loop.form) ? loaders(loop, workspace) : [];
  return proposals.length > 0 ? { proposals, summary: preloadSummary(loop), options: [] } : inWords(loop, workspace);
}

export const sqlalchemy: Editor = {
  grammars: ['python'],
  edit(loop, workspace) {
    try {
      return answerFor(loop, workspace);
    } catch (error) {
      if (error instanceof TooCommon) return undefined;
      throw error;
    }
  },
};
