// Tells a query that the app asked for from one that Hibernate sent to fill an association. Their SQL can be the same.
import type { StepFacts } from '../../cures/facts.js';
import type { Loop } from '../editor.js';
import type { Project } from '../project.js';
import type { SourceFile } from '../source-file.js';
import type { SyntaxNode } from '../syntax.js';
import { entityNameOf } from './entities.js';
import { childOf, type Declaration, declaredTypeOf, nameOf, simpleName, typeArgumentsOf, typeNamed } from './java.js';

/** A call on a Spring Data repository that serves one entity. */
export interface RepositoryCall {
  readonly file: SourceFile;
  readonly call: SyntaxNode;
  readonly repository: Declaration;
  /** The generic interface that it extends, such as `JpaRepository<Book, Long>`. */
  readonly base: SyntaxNode;
  readonly entity: Declaration;
}

function repositoryCall(call: SyntaxNode, file: SourceFile, project: Project): RepositoryCall | undefined {
  const repository = typeNamed(declaredTypeOf(call.field('object'))?.text ?? '', file, project);
  const bases = childOf(childOf(repository?.node, 'extends_interfaces'), 'type_list')?.children ?? [];
  const base = bases.find((it) => /Repository$/.test(simpleName(it.text)) && typeArgumentsOf(it).length > 0);
  const entity = repository && typeNamed(typeArgumentsOf(base)[0]?.text ?? '', repository.file, project);
  return repository && base && entity && { file, call, repository, base, entity };
}

/** The calls on the line of a statement that go to a repository of the class which that statement loads. */
export function repositoryCallsOf({ frames: [frame], entity }: StepFacts, project: Project): RepositoryCall[] {
  const file = project.read(frame?.file);
  if (!file?.root) return [];
  return file.root
    .onLine(frame?.line, 'method_invocation')
    .filter((call) => call.field('name')?.line === frame?.line)
    .flatMap((call) => repositoryCall(call, file, project) ?? [])
    .filter((it) => entityNameOf(it.entity) === entity?.type);
}

export function lineTextOf({ frames: [frame] }: StepFacts, project: Project): string {
  return frame?.line === undefined ? '' : (project.read(frame.file)?.lineText(frame.line) ?? '');
}

/** Whether two statements came from one call, as a query and the loads of its EAGER associations do. */
export function isSameCall({ frames: [a] }: StepFacts, { frames: [b] }: StepFacts): boolean {
  return a !== undefined && a.file === b?.file && a.line === b.line && a.function === b.function && a.loop === b.loop;
}

/** The calls that run a query, where the receiver's type cannot be looked up: an EntityManager, Panache, or Kotlin. */
const RUNS_QUERY =
  /\b(?:(?:find|read|query)\w*By\w*|find|findOne|get(?:SingleResult|ResultList)\w*|uniqueResult\w*|firstResult\w*|fetch(?:One|First))\s*\(|\.get\(\s*\w+\.class/;

/** Whether the app's own call sent the loop's statement. No loading hint reaches such a loop. */
export function isExplicit({ steps }: Loop, project: Project): boolean {
  const [parent, step] = [steps.at(-2), steps.at(-1)];
  if (!step) return false;
  const [own, parents] = [step.frames[0], parent?.frames[0]];
  const sharesLine = own?.file === parents?.file && own?.line === parents?.line;
  // One of the line's calls may be the parent's.
  const spent = sharesLine && parent?.entity?.type === step.entity?.type ? 1 : 0;
  const queries = repositoryCallsOf(step, project).filter(
    ({ call }) => !/^get(?:One|(?:Reference)?ById)$/.test(nameOf(call)),
  );
  return queries.length > spent || (!sharesLine && RUNS_QUERY.test(lineTextOf(step, project)));
}
