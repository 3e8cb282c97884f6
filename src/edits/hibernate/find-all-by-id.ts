// For `findById` in a loop: one `findAllById` before it, whose rows the loop takes from a map and so keeps its own order.
import { camel, capital, wordsOf } from '../../cures/words.js';
import type { CureOption } from '../../rules/cure.js';
import type { Proposal } from '../editor.js';
import type { Project } from '../project.js';
import type { SyntaxNode } from '../syntax.js';
import type { RepositoryCall } from './calls.js';
import { attributeNameOf, attributesOf, idOf } from './entities.js';
import {
  annotationOf,
  argumentsOf,
  declaredTypeOf,
  lineageOf,
  membersOf,
  nameOf,
  packageOf,
  referenceTo,
  simpleName,
  typeArgumentsOf,
} from './java.js';

/** A loop over a collection that a variable holds. */
interface Iteration {
  readonly items: SyntaxNode;
  readonly item: string;
  /** The statement that holds the loop. */
  readonly statement: SyntaxNode;
}

const isCollection = (node: SyntaxNode | undefined) =>
  /^(?:(?:Array|Linked)?List|(?:Hash|LinkedHash|Tree|Sorted)?Set|Collection)$/.test(
    simpleName(declaredTypeOf(node)?.text ?? ''),
  );

/** `for (T item : items)`, `items.forEach(item -> …)` or `items.stream().map(item -> …)`. */
function iterationAround(call: SyntaxNode): Iteration | undefined {
  const loop = call.closest(
    'enhanced_for_statement',
    'lambda_expression',
    'for_statement',
    'while_statement',
    'do_statement',
  );
  if (loop?.type === 'enhanced_for_statement') {
    const items = loop.field('value');
    return items && loop.field('body')?.contains(call) ? { items, item: nameOf(loop), statement: loop } : undefined;
  }
  const [parameter, taker] = [loop?.field('parameters'), loop?.parent?.parent];
  if (parameter?.type !== 'identifier' || !taker || !['map', 'forEach'].includes(nameOf(taker))) return undefined;
  const source = taker.field('object');
  const items = source?.type === 'method_invocation' && nameOf(source) === 'stream' ? source.field('object') : source;
  // Under a condition or in a callback, the collection might be null, or not yet filled, where the statement starts.
  const statement = taker.closest(
    ...['return_statement', 'expression_statement', 'local_variable_declaration'],
    ...['lambda_expression', 'ternary_expression', 'binary_expression', 'block', 'class_body'],
  );
  const isStatement = statement && /_statement$|_declaration$/.test(statement.type);
  return items && isStatement ? { items, item: parameter.text, statement } : undefined;
}

/** The getter of the entity's id, which Lombok may write. */
function idGetterOf({ entity }: RepositoryCall, project: Project): string | undefined {
  const id = idOf(entity, project);
  if (!id) return undefined;
  const getter = `get${capital(attributeNameOf(id))}`;
  const isWritten = attributesOf(entity, project).some(
    ({ node }) => nameOf(node) === getter && /\bpublic\b/.test(node.text),
  );
  const owner = lineageOf(entity, project).find(({ node }) => membersOf(node).includes(id.node));
  return isWritten || [id, owner].some((it) => it && annotationOf(it.node, 'Getter', 'Data')) ? getter : undefined;
}

const mapNameOf = ({ entity }: RepositoryCall) => `${camel(wordsOf(nameOf(entity.node)))}ById`;

export function findAllByIdFragment(found: RepositoryCall, project: Project): CureOption {
  const { file, call, base, entity } = found;
  const [map, type, key] = [mapNameOf(found), nameOf(entity.node), typeArgumentsOf(base)[1]?.text ?? 'Object'];
  const lines = [
    '// before the loop; findAllById returns its rows in any order, and none for an unknown id',
    `Map<${key}, ${type}> ${map} = new HashMap<>();`,
    `${call.field('object')?.text}.findAllById(ids).forEach(row -> ${map}.put(row.${idGetterOf(found, project) ?? 'getId'}(), row));`,
    '// in the loop, in place of findById',
    `Optional.ofNullable(${map}.get(id))`,
  ];
  return { title: 'findAllById', language: 'java', code: lines.join('\n'), at: { file: file.path, line: call.line } };
}

/** Types whose `equals` is the database's. A String is not one, as its column may ignore case or padding. */
const KEY_TYPES: Readonly<Record<string, string>> = { Long: '', Integer: '', UUID: 'java.util.UUID' };

export function findAllById(found: RepositoryCall, project: Project): Proposal | undefined {
  const { file, call, base, repository, entity } = found;
  const [iteration, getter, [key], map] = [
    iterationAround(call),
    idGetterOf(found, project),
    argumentsOf(call),
    mapNameOf(found),
  ];
  const keyType = typeArgumentsOf(base)[1]?.text ?? '';
  if (!iteration || !getter || !key || !Object.hasOwn(KEY_TYPES, keyType)) return undefined;
  const { items, item, statement } = iteration;
  const [receiver, method] = [call.field('object'), call.closest('method_declaration')];
  // A findById of the repository's own may lock, cache or fetch more, which findAllById would not.
  const isInherited = /^(?:Jpa|(?:List)?Crud)Repository$/.test(simpleName(base.text));
  if (!isInherited || membersOf(repository.node).some((it) => /^find(?:All)?ById$/.test(nameOf(it)))) return undefined;
  const isTaken = method?.all('identifier').some(({ text }) => text === map || text === 'row');
  const startsLine = file
    .lineText(statement.line)
    .trimStart()
    .startsWith(statement.text.split(/\r?\n/)[0] ?? '');
  if (!receiver || !method || isTaken || !startsLine || statement.parent?.type !== 'block') return undefined;
  const [root, ...getters] = key.text.split('.');
  if (!isCollection(items) || root !== item || getters.some((it) => !/^\w+\(\)$/.test(it))) return undefined;
  const isTopLevel = entity.node.parent?.type === 'program';
  if (!isTopLevel || declaredTypeOf(receiver)?.parent?.type === 'local_variable_declaration') return undefined;

  const references = ['Map', 'HashMap', 'Optional'].map((name) => referenceTo(`java.util.${name}`, file));
  const own = (qualified: string | undefined, name: string) =>
    qualified ? referenceTo(qualified, file) : { name, imports: [] };
  const isBeside = packageOf(entity.file) === packageOf(file);
  references.push(own(KEY_TYPES[keyType], keyType));
  references.push(own(isBeside ? undefined : `${packageOf(entity.file)}.${nameOf(entity.node)}`, nameOf(entity.node)));
  if (getters.length > 0) references.push(referenceTo('java.util.stream.Collectors', file));
  const [MapType, HashMap, Optional, Key, Entity, Collectors] = references.map(({ name }) => name);
  const ids = Collectors
    ? `${items.text}.stream().map(${item} -> ${key.text}).collect(${Collectors}.toSet())`
    : items.text;
  const lines = [
    `${MapType}<${Key}, ${Entity}> ${map} = new ${HashMap}<>();`,
    `${receiver.text}.findAllById(${ids}).forEach(row -> ${map}.put(row.${getter}(), row));`,
  ];
  return {
    title: 'findAllById',
    safety: 'review',
    changes: [
      file.replace(call, `${Optional}.ofNullable(${map}.get(${key.text}))`),
      file.insertLines(statement.line, lines),
      ...references.flatMap(({ imports }) => imports),
    ],
    caution:
      'findAllById returns its rows in any order, so the loop takes them from a map. It reads every id, also those that the loop would skip.',
  };
}
