// inverse_of, for records that each look up the owner whose association loaded them.
import type { StepFacts } from '../../cures/facts.js';
import type { Answer, Loop, Workspace } from '../editor.js';
import { associationsOf, follow, lineageOf, mentions, modelNamed } from '../hints.js';
import { declarationsOf } from './doubts.js';
import { isOwnQuery } from './reading.js';
import { argumentsOf, codeAt } from './ruby.js';

export function inverseOf({ steps }: Loop, workspace: Workspace): Answer | undefined {
  const { models, project } = workspace;
  const [parent, own] = steps.slice(-2) as [StepFacts, StepFacts];
  const [leg, further] = own.paths[0] ?? [];
  const [child, owner] = [leg?.owner, leg?.target].map((it) => modelNamed(it?.type, models));
  const [back] = (child && leg && follow(child, [leg.name], models)) ?? [];
  if (!back || !child || !owner || further || leg?.many || isOwnQuery(own, [back.name], workspace)) return undefined;
  if (!back.columns.every((key) => parent.clauses.conditions.some(({ column }) => column === key))) return undefined;
  const code = parent.frames.slice(0, 2).map((it) => codeAt(project, it));
  const [forth, other] = associationsOf(owner, models).filter(
    (it) =>
      it.kind === 'to-many' &&
      it.targetColumns.join() === back.columns.join() &&
      lineageOf(modelNamed(it.target, models), models).includes(child) &&
      mentions(code.join(), it.name),
  );
  const [declared, second] = forth && !other ? declarationsOf(forth, workspace) : [];
  const last = declared && argumentsOf(declared.node).at(-1);
  if (!forth || !last || second || /\binverse_of\b/.test(declared.node.text) || last.type === 'hash') return undefined;
  // Without any of these, Rails has found the inverse by itself.
  if (!forth.scoped && !back.scoped && !/\b(?:foreign_key|class_name|as):/.test(declared.node.text)) return undefined;
  const caution = `They will then share that instance, with any changes that it has not saved.`;
  const changes = [declared.file.insert(last.end, `, inverse_of: :${back.name}`)];
  return {
    summary: `Rails does not know that ${back.name} is the inverse of ${owner.name}.${forth.name}, so each record looks up the owner that loaded it. Declare it with inverse_of.`,
    proposals: [{ title: 'inverse_of', safety: 'review', changes, caution }],
  };
}
