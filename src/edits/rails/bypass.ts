// For a loop that calls a query method on an association, which no preload answers.
import type { StepFacts } from '../../cures/facts.js';
import type { Answer, Loop, Proposal, Workspace } from '../editor.js';
import { staleness } from '../hints.js';
import type { Preload } from './preload.js';
import { readingsOf } from './reading.js';
import { callsAfter, methodOf } from './ruby.js';

/** The methods that give the same answer from loaded records. */
const FROM_LOADED = new Map([
  ['count', 'size'],
  ['exists?', 'any?'],
]);

const IN_RUBY = new Map([
  ['order', 'sort_by'],
  ['reorder', 'sort_by'],
  ['where', 'select with a block'],
  ['find_by', 'detect'],
  ['sum', 'sum with a block'],
  ['minimum', 'min'],
  ['maximum', 'max'],
]);

function renamed(loop: Loop, name: string, method: string, { paths }: Preload, workspace: Workspace): Proposal[] {
  const title = FROM_LOADED.get(method);
  const changes = readingsOf(loop.steps.at(-1) as StepFacts, name, workspace).flatMap(({ file, node }) => {
    const [call] = callsAfter(node);
    const word = call && methodOf(call) === method && !call.field('arguments') && call.field('method');
    return word && title ? file.replace(word, title) : [];
  });
  const caution = staleness(loop, paths.flat(), workspace.models) ?? 'It also counts records that are not saved yet.';
  return title && changes.length > 0 ? [{ title: `.${title}`, safety: 'review', changes, caution }] : [];
}

export function bypassed(
  loop: Loop,
  name: string,
  method: string,
  found: readonly Preload[],
  workspace: Workspace,
): Answer {
  const { cure } = loop.place;
  const there = found.find(({ isThere }) => isThere);
  const same = FROM_LOADED.get(method);
  // A fragment that only adds a preload would change nothing.
  const options = cure.options.filter(({ code }) => !/\brelation\.(?:includes|preload)\(/.test(code));
  const cause = there
    ? `${name} is preloaded already, and .${method} bypasses that.`
    : `.${method} sends its own query, whatever is preloaded.`;
  if (same && there)
    return {
      summary: `${cause} Use .${same}, which reads the loaded records.`,
      proposals: renamed(loop, name, method, there, workspace),
      options,
    };
  if (same) return { summary: `${cause} ${cure.summary} Or preload ${name}, and use .${same}.`, options };
  const inRuby = IN_RUBY.get(method);
  const work = `${there ? 'Work' : `Preload ${name} and work`} on the loaded records${inRuby ? `, by ${inRuby}` : ''}`;
  const other =
    loop.form === 'count' || loop.form === 'exists'
      ? 'ask for all parents in one query'
      : 'declare an association with that scope and preload it instead';
  const limit = loop.steps.at(-1)?.lost.includes('limit')
    ? ' A scope cannot hold the limit: take the first records in Ruby.'
    : '';
  return { summary: `${cause} ${work}, or ${other}.${limit}`, options };
}
