// The ways in which batch fetching could change what the app reads. An edit with a doubt is for review.
import { posix } from 'node:path';
import type { LegFacts, StepFacts } from '../../cures/facts.js';
import type { Loop, Workspace } from '../editor.js';
import type { Project } from '../project.js';
import { classOf, idOf, mappingOf } from './entities.js';
import { annotationOf, type Declaration, lineageOf, membersOf, nameOf, simpleName } from './java.js';

/** Rows that were loaded ahead do not show a later write. */
export function staleness({ written }: Loop, step: StepFacts): string | undefined {
  const table = step.clauses.tables.find(({ name }) => written.includes(name))?.name;
  return table && `The same work writes to ${table}, and rows that are loaded ahead may not show that.`;
}

/** Elements that are hashed by their identity come out of a set in another order in every run anyway. */
function hashesByIdentity(type: Declaration | undefined, project: Project): boolean {
  const lineage = type ? lineageOf(type, project) : [];
  const hashes = ({ node }: Declaration) =>
    annotationOf(node, 'Data', 'EqualsAndHashCode', 'Value') || membersOf(node).some((it) => nameOf(it) === 'hashCode');
  // A superclass in a jar may have a hashCode.
  return lineage.length > 0 && !lineage.some(hashes) && !lineage.at(-1)?.node.field('superclass');
}

/**
 * A collection with no order has its rows as Postgres finds them, and so has a hash set those that share a bucket. In one
 * table that is how they are stored, for one key or for many. A join's rows follow its plan, and so may those of a table
 * whose primary key begins with the owner's.
 */
export function reordering(step: StepFacts, leg: LegFacts, mapping: Declaration, project: Project): string | undefined {
  if (!leg.many || step.clauses.order.length > 0 || annotationOf(mapping.node, 'OrderColumn')) return undefined;
  const [type, target] = [simpleName(mapping.node.field('type')?.text ?? ''), classOf(leg.target, project)];
  if (/^(?:Sorted|Navigable)/.test(type) || (type === 'Set' && hashesByIdentity(target, project))) return undefined;
  const hasOwnId = annotationOf(mapping.node, 'ElementCollection') ?? idOf(target, project);
  return step.clauses.tables.length === 1 && hasOwnId
    ? undefined
    : `${leg.name} has no order, so its rows may then come in another one: give it an @OrderBy if that shows.`;
}

const ASKS_IF_LOADED = /\bHibernate\d\w*Module\b|\bisInitialized\s*\(\s*\w|\bwasInitialized\s*\(|\.isLoaded\s*\(\s*\w/;
const askers = new WeakMap<Project, readonly string[]>();

/** Jackson's Hibernate module, and a mapper that skips what is not loaded, put out more once more is loaded. */
export function showsLoading(project: Project): string | undefined {
  const forces = /enable\([\w.]*FORCE_LAZY_LOADING\)|FORCE_LAZY_LOADING,\s*true/;
  const paths =
    askers.get(project) ??
    project
      .search(/^(?!.*\bsrc\/test\/).*\.(?:java|kt)$/, ASKS_IF_LOADED)
      .flatMap(({ path, text }) => (forces.test(text) ? [] : path));
  askers.set(project, paths);
  return paths[0] && `${paths[0]} leaves out what is not loaded, so answers may then hold more than they did.`;
}

/** A filter is turned on and off in a session, and applies to rows as they are loaded. */
export function filtering(...declarations: (Declaration | undefined)[]): string | undefined {
  const isFiltered = declarations.some((it) => it && annotationOf(it.node, 'Filter', 'Filters', 'FilterJoinTable'));
  return isFiltered ? 'Rows that are loaded ahead get the @Filter that is on at that time.' : undefined;
}

/**
 * To batch a reference that is loaded with its owner, Hibernate fills it in late. A setter then sees no value at first,
 * and an id, an embedded value or a cached owner gets a proxy. A class's batch size applies to every reference to it.
 */
export function proxying({ target, many }: LegFacts, { models, project }: Workspace): string | undefined {
  if (many) return undefined;
  for (const { name, file, associations } of models) {
    for (const association of associations.filter(
      (it) => it.eager && it.kind === 'to-one' && it.target === target.type,
    )) {
      const owner = file === undefined ? undefined : classOf({ type: name, at: { file } }, project);
      const mapping = mappingOf(owner, association.name, project)?.node;
      const isCached = owner && lineageOf(owner, project).some(({ node }) => annotationOf(node, 'Cache', 'Cacheable'));
      const isPlain = mapping?.type === 'field_declaration' && !annotationOf(mapping, 'Id', 'Access');
      if (isCached || !isPlain || association.name.includes('.'))
        return `${name}.${association.name} may then hold a proxy, which getClass() and serializers notice.`;
    }
  }
  return undefined;
}

/** A module of entities may be compiled against the JPA interfaces alone. */
export function lacksHibernate({ file }: Declaration, project: Project): string | undefined {
  const folders = file.path.split('/').map((_, at, parts) => parts.slice(0, at).join('/'));
  const build = folders
    .flatMap((folder) => ['pom.xml', 'build.gradle', 'build.gradle.kts'].map((name) => posix.join(folder, name)))
    .flatMap((path) => project.read(path) ?? [])
    .at(-1);
  const lacks =
    build &&
    /persistence.api|(?:jakarta|java)ee-(?:web-)?api/.test(build.text) &&
    !/hibernate|starter.data.jpa/.test(build.text);
  return lacks && !file.text.includes('org.hibernate.')
    ? `${build.path} may need hibernate-core to compile it.`
    : undefined;
}
