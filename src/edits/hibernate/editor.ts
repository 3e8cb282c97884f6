// Hibernate's edits, with Spring Data: a loading hint where Hibernate sends the loop, and other code where the app does.
import type { LegFacts, StepFacts } from '../../cures/facts.js';
import { BATCH_FETCHING, isBatchable, JDBC_BATCHING } from '../../cures/orms/hibernate.js';
import { SUMMARIES, UNORDERED } from '../../cures/summaries.js';
import type { CureOption } from '../../rules/cure.js';
import type { Answer, Editor, Loop, Workspace } from '../editor.js';
import { batchSize, isBatched } from './batch-size.js';
import { isExplicit, isSameCall, repositoryCallsOf } from './calls.js';
import { classOf, idOf } from './entities.js';
import { findAllById, findAllByIdFragment } from './find-all-by-id.js';
import { annotationOf, nameOf } from './java.js';
import { join } from './join.js';
import { merges } from './merges.js';
import { resolver } from './resolvers.js';
import { type Setting, settingsOf } from './settings.js';

const isBatchSize = ({ title }: CureOption) => title.startsWith('@BatchSize');
const isBatching = (option: CureOption) => isBatchSize(option) || option.title === BATCH_FETCHING.title;
const isJoin = ({ title }: CureOption) => /^(?:Fetch join|Entity graph)/.test(title);

const sentences = (...all: (string | false | undefined)[]) => all.filter(Boolean).join(' ');
const onAlready = (what: string, { where, doubt }: Setting) =>
  `${what} is on already in ${where}${doubt ? `, but ${doubt}` : ''}.`;
const legOf = ({ steps }: Loop) => steps.at(-1)?.paths[0]?.at(-1);

function writes(loop: Loop, step: StepFacts, { project }: Workspace): Answer {
  const { summary, options } = loop.place.cure;
  const settings = settingsOf(project);
  const id = step.entity && idOf(classOf(step.entity, project), project);
  if (loop.form === 'insert' && id && /IDENTITY/.test(annotationOf(id.node, 'GeneratedValue')?.text ?? '')) {
    const cause = `${step.entity?.type} has an IDENTITY id, so Hibernate must send each insert alone to learn it.`;
    const cure = `Take the ids from a sequence${settings.writing ? '' : ' and turn on JDBC batching'}, or send the batched SQL.`;
    return { summary: sentences(cause, cure), options: settings.adapt(options) };
  }
  const { writing } = settings;
  const unless = 'A flush or a transaction for each row, or a query between two writes, sends each one alone.';
  const remark = writing && options.some(({ title }) => title === JDBC_BATCHING.title);
  return {
    summary: sentences(summary, remark && onAlready('JDBC batching', writing), remark && !writing.doubt && unless),
    options: settings.adapt(options),
  };
}

/** For a query of the app's own, which neither a batch size nor a mapping's fetch type has a say in. */
function explicit(loop: Loop, step: StepFacts, { project }: Workspace): Answer {
  const { cure } = loop.place;
  const options = cure.options.filter((it) => !isBatching(it));
  const inResolver = resolver(
    loop,
    project,
    options.filter((it) => !isJoin(it)),
  );
  if (inResolver) return inResolver;
  const [found, second] = repositoryCallsOf(step, project).filter(({ call }) => nameOf(call) === 'findById');
  const isLookup = ['to-one', 'no-lineage'].includes(loop.form) && !loop.walk && !loop.identical && !step.clauses.locks;
  if (!found || second || !isLookup) {
    const leg = legOf(loop);
    const remark =
      leg &&
      options.some(isJoin) &&
      `The app sends this query itself, so the loop must then read ${leg.name} in its place.`;
    // On the parent's own line, only the source shows that the mapping is not the cause.
    const summary = leg?.eager ? SUMMARIES[loop.form] : cure.summary;
    return { summary: sentences(summary, remark), options };
  }
  const isWritten = step.clauses.tables.some(({ name }) => loop.written.includes(name));
  const proposal = isWritten ? undefined : findAllById(found, project);
  return {
    summary: SUMMARIES['no-lineage'],
    ...(proposal ? { proposals: [proposal], options: [] } : { options: [findAllByIdFragment(found, project)] }),
  };
}

/** One query can fetch only one list, and two collections multiply its rows. */
function hasSiblingCollection(loop: Loop, leg: LegFacts, { loops }: Workspace): boolean {
  const parent = loop.steps.at(-2);
  return loops.some((other) => {
    const sibling = legOf(other);
    return leg.many && sibling?.many && sibling.name !== leg.name && other.steps.at(-2)?.sql === parent?.sql;
  });
}

/** For a statement that Hibernate sent to fill an association. */
function mapped(loop: Loop, step: StepFacts, leg: LegFacts, workspace: Workspace): Answer {
  const { project } = workspace;
  const { cure } = loop.place;
  const settings = settingsOf(project);
  const parent = loop.steps.at(-2);
  const withParent = parent !== undefined && isSameCall(parent, step);
  const batchable = isBatchable(loop, step.clauses, leg) && (withParent || !leg.eager);
  const [annotated, { fetching }] = [batchable && isBatched(leg, project), settings];
  const hasFailed = annotated || (batchable && fetching !== undefined && !fetching.doubt);
  const joins = !leg.many && step.lost.length === 0 && !loop.walk && (withParent || hasFailed);
  const proposals = [
    batchable && !hasFailed ? batchSize(loop, step, leg, workspace) : undefined,
    joins && ['to-one', 'natural-key-lookup'].includes(loop.form) ? join(loop, workspace) : undefined,
  ]
    .flatMap((it) => it ?? [])
    .sort((a, b) => Number(a.safety === 'review') - Number(b.safety === 'review'));
  const isShown = (option: CureOption) =>
    isJoin(option)
      ? proposals.length === 0 && !hasSiblingCollection(loop, leg, workspace)
      : !(hasFailed && isBatching(option)) && !(proposals.length > 0 && isBatchSize(option));
  const summary = sentences(
    // The edit's caution says whether the order is at stake.
    proposals.length > 0 ? cure.summary.replace(` ${UNORDERED}`, '') : cure.summary,
    annotated
      ? `The mapping of ${leg.many ? `${leg.owner.type}.${leg.name}` : leg.target.type} asks for batches already.`
      : batchable && fetching && onAlready('Batch fetching', fetching),
    hasFailed &&
      'A batch takes only what one open session holds: load all parents first, in the same transaction as the loop.',
  );
  return { proposals, summary, options: settings.adapt(cure.options.filter(isShown)) };
}

export const hibernate: Editor = {
  grammars: ['java'],
  edit(loop, workspace) {
    const { project } = workspace;
    const [step, leg] = [loop.steps.at(-1), legOf(loop)];
    if (!step) return undefined;
    if (loop.rule === 'row-by-row-write') return writes(loop, step, workspace);
    if (!['n-plus-one', 'eager-non-pk-join', 'redundant-fk-fetch'].includes(loop.rule)) return undefined;
    const merged = merges(loop, project);
    if (merged) return merged;
    if (isExplicit(loop, project)) return explicit(loop, step, workspace);
    return leg && !leg.guessed
      ? mapped(loop, step, leg, workspace)
      : (resolver(loop, project, loop.place.cure.options) ?? {
          options: settingsOf(project).adapt(loop.place.cure.options),
        });
  },
};
