// @BatchSize, which has Hibernate load an association for many owners at once, and leaves every query as it is.
import type { LegFacts, StepFacts } from '../../cures/facts.js';
import type { Loop, Proposal, Workspace } from '../editor.js';
import type { Project } from '../project.js';
import { filtering, lacksHibernate, proxying, reordering, showsLoading, staleness } from './doubts.js';
import { classOf, mappingOfLeg } from './entities.js';
import { annotationOf, annotationSlot, type Declaration, referenceTo } from './java.js';

/** A collection takes the annotation itself. A reference takes it on the class that it leads to. */
const holderOf = (leg: LegFacts, project: Project): Declaration | undefined =>
  leg.many ? mappingOfLeg(leg, project) : classOf(leg.target, project);

/** Whether the mapping asks for the association to be loaded in bulk already. */
export function isBatched(leg: LegFacts, project: Project): boolean {
  const holder = holderOf(leg, project)?.node;
  if (holder) return !!annotationOf(holder, 'BatchSize') || /SUBSELECT/.test(annotationOf(holder, 'Fetch')?.text ?? '');
  // Kotlin is not parsed. A declaration's annotations stand between it and the declaration before.
  const text = project.read((leg.many ? leg.owner : leg.target).at?.file)?.text ?? '';
  const names = [...text.matchAll(/\bBatchSize\s*\(.*?\b(?:va[lr]|(?<!:)class)\s+(\w+)/gs)].map(([, name]) => name);
  return names.includes(leg.many ? leg.name : leg.target.type);
}

export function batchSize(loop: Loop, step: StepFacts, leg: LegFacts, workspace: Workspace): Proposal | undefined {
  const { project } = workspace;
  const holder = holderOf(leg, project);
  if (!holder || holder.node.parts.filter(({ role }) => role === 'declarator').length > 1) return undefined;
  // With a loader of its own, the mapping says which statement is sent.
  if (annotationOf(holder.node, 'Loader', 'SQLSelect', 'HQLSelect')) return undefined;
  const caution =
    staleness(loop, step) ??
    reordering(step, leg, holder, project) ??
    showsLoading(project) ??
    filtering(holder, classOf(leg.target, project)) ??
    proxying(leg, workspace) ??
    lacksHibernate(holder, project);
  const { name, imports } = referenceTo('org.hibernate.annotations.BatchSize', holder.file);
  const { index, after } = annotationSlot(holder);
  const changes = [holder.file.insert(index, `@${name}(size = 100)${after}`), ...imports];
  return { title: '@BatchSize', safety: caution ? 'review' : 'safe', changes, caution };
}
