// What analysis knows of a loop, as plain data that can leave its thread. src/edits makes edits from it.
import type { Model } from '../executions/models.js';
import type { Link, Orm } from '../rules/finding.js';
import type { Built, StackFrame } from '../statements/context.js';
import { type Clauses, clausesOf } from './clauses.js';
import type { Leg, Path } from './cookbook.js';
import { termsFor } from './cure.js';
import type { FindingFacts } from './finding-facts.js';
import type { Mapping } from './mappings.js';
import type { Entity } from './naming.js';
import { cross, type Extra, findsOne, loadOf } from './paths.js';
import type { PlaceFacts } from './place-facts.js';

export type EntityFacts = Omit<Entity, 'field'>;

export interface LegFacts extends Omit<Leg, 'owner' | 'target'> {
  readonly owner: EntityFacts;
  readonly target: EntityFacts;
}

/** Associations that lead from one class to another, one after the other. */
export type PathFacts = readonly LegFacts[];

/** One statement on the way from the outermost parent to the loop's own. */
export interface StepFacts {
  readonly sql: string;
  readonly table: string;
  readonly clauses: Clauses;
  /** The class that it loads. Absent where no ORM sent it. */
  readonly entity?: EntityFacts;
  /** The app's frames, innermost first. Those of the middle steps of a long chain are not kept. */
  readonly frames: readonly StackFrame[];
  /** Where a lazy query was built, from a hook that tells. */
  readonly built?: Built;
  /** What fed it from the step before, and the associations that do the same. There are none if no mapping has one. */
  readonly link?: Link;
  readonly paths: readonly PathFacts[];
  /** What it has besides its key, and those of them that loading `paths` ahead would lose. */
  readonly extras: readonly Extra[];
  readonly lost: readonly Extra[];
}

/** Paths that, loaded with the rows of one step, hold the rows that the loop asks for. */
export interface LoadFacts {
  /** The index in `steps`. */
  readonly step: number;
  readonly paths: readonly PathFacts[];
}

type Told = 'rule' | 'form' | 'traits' | 'links' | 'walk' | 'identical' | 'unmappable' | 'awaited' | 'onlyKeyVaries';

/** A loop on one call path. */
export interface CallPathFacts extends Pick<FindingFacts, Told>, Pick<PlaceFacts, 'uniqueKeys'> {
  /** The ORM, or else the hook's name for the library. */
  readonly library: string;
  /** From the outermost parent to the wasteful statement, which is last. */
  readonly steps: readonly StepFacts[];
  /** From the outermost step that a preload can start at, and then from the parent. Check the last step's `lost`. */
  readonly loads: readonly LoadFacts[];
  /** The tables that the loop's units wrote after the parent had run. Rows of these that were loaded ahead could be stale. */
  readonly written: readonly string[];
  readonly routes: readonly string[];
}

export interface CureFacts {
  /** By a place's id. Only places in the app's own code that a hook saw have any. */
  readonly places: ReadonlyMap<string, readonly CallPathFacts[]>;
  /** By ORM. */
  readonly models: ReadonlyMap<string, readonly Model[]>;
  /** By `file:line`, for the steps' frames: the tables of all statements that had the line among their innermost three. */
  readonly tablesByLine: ReadonlyMap<string, readonly string[]>;
}

export interface FactSource {
  cureFacts(): Promise<CureFacts>;
}

const plainEntity = ({ field: _, ...entity }: Entity): EntityFacts => entity;

const plainPaths = (paths: readonly Path[]): PathFacts[] =>
  paths.map((path) => path.map((leg) => ({ ...leg, owner: plainEntity(leg.owner), target: plainEntity(leg.target) })));

function stepsAndLoads(finding: FindingFacts, { contexts }: PlaceFacts, mapping: Mapping | undefined) {
  const { orm, chain, form } = finding;
  const terms = orm === 'sql' ? undefined : termsFor(finding, orm, mapping);
  const crossings = chain.map((stage, at) => {
    const [parent, { link }] = [chain[at - 1], stage];
    if (!terms || !parent || !link || link.from.length === 0) return undefined;
    const many = at === chain.length - 1 ? ['collection', 'count', 'exists'].includes(form) : !findsOne(link);
    return cross(parent, stage, link, many, terms.naming, terms.book);
  });
  const steps = chain.map((stage, at): StepFacts => {
    const { paths = [], extras = [], lost = [] } = crossings[at] ?? {};
    return {
      ...{ ...stage, extras, lost },
      clauses: clausesOf(stage.sql),
      entity: terms && plainEntity(terms.naming.entity(stage)),
      frames: contexts[at]?.stack?.frames ?? [],
      built: contexts[at]?.built,
      paths: plainPaths(paths),
    };
  });
  const last = crossings.at(-1)?.paths ?? [];
  if (!terms || last.length === 0) return { steps, loads: [] };
  const loads = [true, false].map((nested) => loadOf(finding, last, terms.naming, terms.book, nested));
  const distinct = loads[0]?.step === loads[1]?.step ? loads.slice(1) : loads;
  return { steps, loads: distinct.map(({ step = 0, paths }) => ({ step, paths: plainPaths(paths) })) };
}

export function factsOf(
  place: PlaceFacts,
  seen: Pick<CallPathFacts, 'traits' | 'written' | 'routes'>,
  orm: Orm,
  mapping: Mapping | undefined,
): CallPathFacts {
  const { rule, form, links, walk, identical, unmappable, awaited, onlyKeyVaries } = place;
  const { traits, written, routes } = seen;
  return {
    ...{ rule, form, links, walk, identical, unmappable, awaited, onlyKeyVaries, traits, written, routes },
    uniqueKeys: place.uniqueKeys,
    library: orm === 'sql' ? (place.library ?? orm) : orm,
    ...stepsAndLoads({ ...place, orm, traits }, place, mapping),
  };
}
