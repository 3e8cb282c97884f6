// `left join fetch` in a query that the app hands to an EntityManager or a Session as a string.
import type { PathFacts, StepFacts } from '../../cures/facts.js';
import type { Project } from '../project.js';
import type { Change } from '../source-file.js';
import type { SyntaxNode } from '../syntax.js';
import { argumentsOf, nameOf } from './java.js';

/** The start of a query for whole entities of one class, up to the end of their alias. */
const HEAD =
  /^"+\s*(?:select\s+(\w+)\s+)?from\s+(\w+)\s+(?:as\s+)?(\w+)(?=\s+(?:where|order|left|inner|join)\s|\s*"+$)/i;

/** The string itself, or the one that a local variable holds which nothing else uses. */
function literalOf(argument: SyntaxNode | undefined): SyntaxNode | undefined {
  if (argument?.type !== 'identifier') return argument?.type === 'string_literal' ? argument : undefined;
  const uses = argument
    .closest('method_declaration')
    ?.all('identifier')
    .filter(({ text }) => text === argument.text);
  const value = uses?.length === 2 ? uses[0]?.parent?.field('value') : undefined;
  return value?.type === 'string_literal' ? value : undefined;
}

/** The call that begins a chain such as `createQuery(…).setMaxResults(10).getResultList()`. */
function creationOf(call: SyntaxNode | undefined): SyntaxNode | undefined {
  if (call?.type !== 'method_invocation') return undefined;
  return /^create(?:Selection)?Query$/.test(nameOf(call)) ? call : creationOf(call.field('object'));
}

export function fetchJoin(
  { frames: [frame], entity }: StepFacts,
  paths: readonly PathFacts[],
  project: Project,
): Change[] {
  const file = project.read(frame?.file);
  const calls = file?.root?.onLine(frame?.line, 'method_invocation') ?? [];
  const onLine = calls.filter((call) => call.field('name')?.line === frame?.line);
  const [creation, second] = new Set(onLine.flatMap((call) => creationOf(call) ?? []));
  const literal = creation && !second ? literalOf(argumentsOf(creation)[0]) : undefined;
  const [head, selected, type, alias] = HEAD.exec(literal?.text ?? '') ?? [];
  if (!file || !literal || !head || type !== entity?.type || (selected ?? alias) !== alias) return [];
  if (paths.some(({ length }) => length !== 1)) return [];
  return paths.flat().map(({ name }) => ({
    ...file.insert(literal.start + head.length, ` left join fetch ${alias}.${name}`),
    stacks: true,
  }));
}
