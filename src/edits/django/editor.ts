// Django's cures, by what the source shows.
import type { StepFacts } from '../../cures/facts.js';
import type { CureOption } from '../../rules/cure.js';
import type { Form } from '../../rules/finding.js';
import type { Answer, Editor, Loop, Workspace } from '../editor.js';
import { PYTHON, TooCommon } from '../python.js';
import { undefer } from './deferred.js';
import { preloads } from './preload.js';
import { bypassOf, classNameOf } from './reading.js';
import { moveToParent } from './rewrite.js';
import { spotOf } from './spot.js';

const PRELOADABLE: readonly Form[] = ['to-one', 'collection', 'natural-key-lookup', 'already-loaded', 'same-row'];

function answerFor(loop: Loop, workspace: Workspace): Answer | undefined {
  if (loop.walk || loop.unmappable || loop.steps.length < 2) return undefined;
  if (loop.form === 'reload') return undefer(loop, workspace);
  const proposals = PRELOADABLE.includes(loop.form) ? preloads(loop, workspace) : [];
  if (proposals.length === 0) return moveToParent(loop, workspace);
  const many = loop.loads[0]?.paths.flat().some((leg) => leg.many);
  return {
    proposals,
    summary: `Load the ${many ? 'collections of all parents at once' : 'association together with its parents'}.`,
  };
}

/** What the reader must know of the parent's queryset, or of the loop, before any cure. */
function remarksOn({ steps, routes }: Loop, hasEdit: boolean, workspace: Workspace): string[] {
  const step = steps.at(-1) as StepFacts;
  const leg = step.paths[0]?.at(-1);
  if (!leg) return [];
  const method = bypassOf(step, leg, workspace);
  const isLoaded = steps
    .slice(0, -1)
    .some(({ built }) => built?.preloads.some((it) => it.split('__').includes(leg.name)));
  const flags = steps.at(-2)?.built?.flags ?? [];
  const remarks = [
    method &&
      isLoaded &&
      `${leg.name} is prefetched already, and .${method}() bypasses that: only .all(), .count() and .exists() use the loaded rows.`,
    method &&
      !isLoaded &&
      `.${method}() sends its own query whatever is prefetched: only .all(), .count() and .exists() use loaded rows.`,
    flags.includes('combined') &&
      'After union() Django takes no hint, but it keeps a prefetch_related() of the first queryset.',
    flags.includes('joins-all') && 'The query has a bare select_related(), whose joins one with a name would drop.',
    flags.includes('streamed') && !hasEdit && 'With iterator(), a prefetch needs a chunk_size.',
    !hasEdit &&
      routes.some((it) => it.startsWith('graphql ')) &&
      'In a resolver, a DataLoader can also collect the keys.',
  ];
  return remarks.filter((it) => typeof it === 'string');
}

/** Without the source a fragment names the line that ran the parent, which may be a template's or Django's own. */
function relocated(options: readonly CureOption[], loop: Loop, workspace: Workspace): CureOption[] {
  const root = loop.steps[loop.loads[0]?.step ?? 0];
  const spot = root && spotOf(root, workspace);
  const isCode = (file = '') => PYTHON.test(file) && workspace.project.read(file) !== undefined;
  const namesModel = (file?: string) =>
    root?.entity && workspace.project.read(file)?.text.includes(classNameOf(root.entity));
  const cannotJoin = root?.built?.flags.some((flag) => flag === 'combined' || flag === 'joins-all');
  return options
    .filter(({ code }) => !(cannotJoin && code.includes('.select_related(')))
    .map(({ at, ...option }) => {
      if (spot && option.code.includes('queryset = queryset'))
        return { ...option, at: { file: spot.file.path, line: spot.node.endLine } };
      // Where Django built the queryset, the app's innermost frame is a middleware's.
      const isElsewhere = option.code.includes('queryset = queryset') && !namesModel(at?.file);
      return isCode(at?.file) && !isElsewhere ? { ...option, at } : option;
    });
}

function cureOf(loop: Loop, workspace: Workspace): Answer {
  const { cure } = loop.place;
  const { proposals = [], summary = cure.summary, options } = answerFor(loop, workspace) ?? {};
  const hasEdit = proposals.length > 0;
  return {
    proposals,
    summary: [...remarksOn(loop, hasEdit, workspace), summary].join(' '),
    options: hasEdit ? [] : relocated(options ?? cure.options, loop, workspace),
  };
}

export const django: Editor = {
  grammars: ['python'],
  edit(loop, workspace) {
    try {
      return cureOf(loop, workspace);
    } catch (error) {
      if (error instanceof TooCommon) return undefined;
      throw error;
    }
  },
};
