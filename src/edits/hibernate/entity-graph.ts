// @EntityGraph on the repository method that loads the parents.
import type { PathFacts, StepFacts } from '../../cures/facts.js';
import type { Project } from '../project.js';
import type { Change } from '../source-file.js';
import type { SyntaxNode } from '../syntax.js';
import { type RepositoryCall, repositoryCallsOf } from './calls.js';
import {
  annotationOf,
  annotationSlot,
  argumentsOf,
  attributeOf,
  declaredTypeOf,
  membersOf,
  nameOf,
  referenceTo,
  simpleName,
} from './java.js';

const GRAPH = 'org.springframework.data.jpa.repository.EntityGraph';

/** The parameter types of the forms of `findAll` that JpaRepository has, with what each returns. */
const FIND_ALL: Readonly<Record<string, string>> = {
  '': 'java.util.List',
  Sort: 'java.util.List',
  Pageable: 'org.springframework.data.domain.Page',
};

function typeOfArgument(argument: SyntaxNode): string {
  const made = /^(Sort|PageRequest|Pageable)\s*\./.exec(argument.text)?.[1];
  return (made ?? simpleName(declaredTypeOf(argument)?.text ?? '?')).replace('PageRequest', 'Pageable');
}

/** The repository's own declarations that the call could go to. */
function declarationsOf({ call, repository }: RepositoryCall): SyntaxNode[] {
  const given = argumentsOf(call).map(typeOfArgument);
  return membersOf(repository.node).filter((member) => {
    const types = member.field('parameters')?.children.map((it) => simpleName(it.field('type')?.text ?? ''));
    if (nameOf(member) !== nameOf(call) || types?.length !== given.length) return false;
    return nameOf(call) !== 'findAll' || types.join() === given.join();
  });
}

/** With LOAD, the associations that the graph leaves out are fetched as they were. */
const graphOf = (name: string) => [`@${name}(attributePaths = {`, `}, type = ${name}.EntityGraphType.LOAD)`] as const;

function annotate({ repository: { file }, entity }: RepositoryCall, method: SyntaxNode, paths: string[]): Change[] {
  const returnsEntity = method.field('type')?.all('type_identifier').at(-1)?.text === nameOf(entity.node);
  if (!returnsEntity || method.field('body') || annotationOf(method, 'NativeQuery', 'Procedure')) return [];
  const present = annotationOf(method, 'EntityGraph');
  if (present) {
    const list = attributeOf(present, 'attributePaths');
    const last = list?.type === 'element_value_array_initializer' ? list.children.at(-1) : undefined;
    const missing = paths.filter((path) => !present.text.includes(path));
    return last && missing.length > 0 ? [file.insertList(last.end, ', ', missing, '')] : [];
  }
  const { name, imports } = referenceTo(GRAPH, file);
  const [[open, close], { index, after }] = [graphOf(name), annotationSlot({ file, node: method })];
  return [file.insertList(index, open, paths, close + after), ...imports];
}

/** Declares the inherited `findAll` once more, so that it can take the annotation. */
function override({ call, repository: { file, node }, base, entity }: RepositoryCall, paths: string[]): Change[] {
  const parameter = argumentsOf(call).map(typeOfArgument).join();
  const [result, body] = [Object.hasOwn(FIND_ALL, parameter) ? FIND_ALL[parameter] : undefined, node.field('body')];
  const last = body?.parts.at(-2);
  if (nameOf(call) !== 'findAll' || simpleName(base.text) !== 'JpaRepository' || !result || !body || !last) return [];
  const taken = parameter ? `org.springframework.data.domain.${parameter}` : undefined;
  const nameFor = (qualified: string) => referenceTo(qualified, file).name;
  const [open, close] = graphOf(nameFor(GRAPH));
  const [outer, isEmpty] = [file.indentOf(node.line), last.type === '{'];
  const line = `\n${isEmpty ? outer + entity.file.indentUnit : file.indentOf(last.line)}`;
  const parameters = taken ? `${nameFor(taken)} ${parameter.toLowerCase()}` : '';
  const method = `${nameFor(result)}<${nameOf(entity.node)}> findAll(${parameters});`;
  const start = `${isEmpty ? '' : '\n'}${line}@Override${line}${open}`;
  const gap = { start: last.end, end: body.end - 1 };
  const closesOnLine = last.endLine === body.endLine;
  return [
    file.insertList(last.end, start, paths, close + line + method + (closesOnLine ? `\n${outer}` : '')),
    ...(closesOnLine && gap.end > gap.start ? [file.replace(gap, '')] : []),
    ...[GRAPH, result, taken ?? GRAPH].sort().flatMap((qualified) => referenceTo(qualified, file).imports),
  ];
}

/** No changes, unless the parents come from one method of a repository that serves their class alone. */
export function entityGraph(parent: StepFacts, paths: readonly PathFacts[], project: Project): Change[] {
  const [found, second] = repositoryCallsOf(parent, project);
  const [method, overload] = found ? declarationsOf(found) : [];
  if (!found || second || overload) return [];
  const names = paths.map((path) => `"${path.map(({ name }) => name).join('.')}"`);
  return method ? annotate(found, method, names) : override(found, names);
}
