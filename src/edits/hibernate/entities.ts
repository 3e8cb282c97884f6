// Finds the source of what the hook read from Hibernate's mapping.
import type { EntityFacts, LegFacts } from '../../cures/facts.js';
import type { Project } from '../project.js';
import type { SyntaxNode } from '../syntax.js';
import {
  annotationOf,
  attributeOf,
  type Declaration,
  lineageOf,
  membersOf,
  nameOf,
  simpleName,
  typeNamed,
  typesIn,
} from './java.js';

function binaryNameOf(type: SyntaxNode): string {
  const outer = type.closest('class_declaration', 'interface_declaration');
  return outer ? `${binaryNameOf(outer)}$${nameOf(type)}` : nameOf(type);
}

/** The name by which queries, and the hook, know an entity's class. */
export function entityNameOf({ node }: Declaration): string | undefined {
  const entity = annotationOf(node, 'Entity');
  return entity && (attributeOf(entity, 'name')?.text.slice(1, -1) ?? binaryNameOf(node));
}

/** Undefined for a class in a jar or in Kotlin, and for one that is mapped in XML, where annotations have no effect. */
export function classOf({ type, at }: Pick<EntityFacts, 'type' | 'at'>, project: Project): Declaration | undefined {
  const file = project.read(at?.file);
  return file && typesIn(file).find((it) => entityNameOf(it) === type);
}

const ASSOCIATIONS = ['OneToMany', 'ManyToMany', 'ElementCollection', 'ManyToOne', 'OneToOne'];

/** The fields and methods of a class, with those that it inherits. */
export const attributesOf = (type: Declaration, project: Project): Declaration[] =>
  lineageOf(type, project).flatMap(({ file, node }) =>
    membersOf(node)
      .filter(({ type }) => type === 'field_declaration' || type === 'method_declaration')
      .map((member) => ({ file, node: member })),
  );

export const attributeNameOf = ({ node }: Declaration): string =>
  node.type === 'field_declaration'
    ? nameOf(node)
    : nameOf(node).replace(/^get(.)/, (_, first: string) => first.toLowerCase());

/** The field or getter that maps an association. A path with dots leads through embedded values. */
export function mappingOf(owner: Declaration | undefined, path: string, project: Project): Declaration | undefined {
  const [name, ...rest] = path.split('.');
  const members = owner ? attributesOf(owner, project).filter((it) => attributeNameOf(it) === name) : [];
  const [first] = members;
  if (rest.length === 0) return members.find(({ node }) => annotationOf(node, ...ASSOCIATIONS));
  const embedded = first && typeNamed(simpleName(first.node.field('type')?.text ?? ''), first.file, project);
  return mappingOf(embedded, rest.join('.'), project);
}

export const mappingOfLeg = ({ owner, name }: LegFacts, project: Project): Declaration | undefined =>
  mappingOf(classOf(owner, project), name, project);

/** The attribute that holds an entity's id, unless that has several columns. */
export function idOf(type: Declaration | undefined, project: Project): Declaration | undefined {
  const [id, second] = type ? attributesOf(type, project).filter(({ node }) => annotationOf(node, 'Id')) : [];
  return second ? undefined : id;
}
