// Adds up the occurrences of a finding or of a place, and keeps one of them as the example.
import { type PlaceFacts, placeFactsOf } from '../cures/place-facts.js';
import { type Frame, RULE_IDS, type Trait } from '../rules/finding.js';
import type { Description } from '../rules/rule.js';
import { shownSql } from '../sql/shown.js';
import { innermostOf } from './call-path.js';
import { fingerprintOf } from './identity.js';
import { FEW_SAMPLED, MAX_NAMES_LISTED } from './limits.js';
import type { PlacedOccurrence } from './occurrences.js';
import type { Place } from './place.js';
import { addSaving, type Savings } from './savings.js';

type Compared = Pick<PlacedOccurrence, 'rule' | 'confidence' | 'source' | 'saved' | 'sessionLoads'> & {
  readonly statements: number;
};

/** An occurrence without its executions. */
export interface KeptOccurrence
  extends Compared,
    Pick<Description, 'message' | 'evidence'>,
    Pick<PlacedOccurrence, 'id' | 'pathKey' | 'form' | 'title' | 'unitId' | 'route' | 'ignored' | 'origin'>,
    Pick<PlacedOccurrence, 'stack' | 'callPath' | 'parentSource'> {
  readonly fingerprint: string;
  readonly schema: string;
  readonly table: string;
  /** The innermost frames of the outermost parent, for a nested loop. */
  readonly rootFrames: readonly Frame[];
  readonly facts: PlaceFacts;
}

export interface Tally extends Savings {
  readonly example: KeptOccurrence;
  readonly largest: Pick<Place, 'largestRun' | 'spelling' | 'parent'>;
  readonly statements: number;
  readonly occurrences: number;
  readonly sessionLoads: number;
  readonly readTwice: boolean;
  /** The occurrences outside any scope. */
  readonly unscoped: number;
  readonly traits: readonly Trait[];
  readonly routes: readonly string[];
  readonly scopes: readonly string[];
  readonly written: readonly string[];
}

const inPackage = ({ source }: Compared) =>
  /(?:^|\/)(?:(?:site|dist)-packages|node_modules|gems)\//.test(source?.file ?? '');

/** The best example is the surest, then one in code that the user can edit, then one that was sent, then the largest. */
function isBetter(a: Compared, b: Compared): boolean {
  if (a.confidence !== b.confidence) return a.confidence === 'high';
  if (a.source?.file !== b.source?.file && inPackage(a) !== inPackage(b)) return inPackage(b);
  if (!a.sessionLoads !== !b.sessionLoads) return !a.sessionLoads;
  const byRule = RULE_IDS.indexOf(b.rule) - RULE_IDS.indexOf(a.rule);
  return (a.statements - b.statements || byRule || a.saved.rows - b.saved.rows) > 0;
}

const withFewValues = ({ sample, ...facts }: PlaceFacts): PlaceFacts => ({
  ...facts,
  sample: sample && { ...sample, runs: sample.runs.slice(0, FEW_SAMPLED) },
});

function keep(seen: PlacedOccurrence, inFull: boolean): KeptOccurrence {
  const { id, pathKey, rule, form, confidence, title, saved, sessionLoads, table, executions } = seen;
  const { unitId, route, ignored, origin, source, stack, callPath, parentSource } = seen;
  const description = seen.describe();
  const facts = placeFactsOf(rule, seen, description);
  return {
    ...{ id, pathKey, rule, form, confidence, title, saved, sessionLoads },
    ...{ unitId, route, ignored, origin, source, stack, callPath, parentSource },
    message: description.message,
    evidence: description.evidence,
    fingerprint: fingerprintOf(seen),
    schema: table.schema,
    table: table.name,
    statements: executions.length,
    rootFrames: description.evidence.chain.length > 2 ? innermostOf(description.root) : [],
    facts: inFull ? facts : withFewValues(facts),
  };
}

/** One occurrence alone. Describing it takes time, so it has the `rival` example unless it is better. */
export function tallyOf(seen: PlacedOccurrence, rival: KeptOccurrence | undefined, inFull: boolean): Tally {
  const { executions, parent, spelling, savings, traits, route, scope, sessionLoads, readTwice } = seen;
  const { rule, confidence, source, saved } = seen;
  const statements = executions.length;
  const test = scope ?? seen.test;
  const keepsRival = rival && !isBetter({ rule, confidence, source, saved, sessionLoads, statements }, rival);
  return {
    example: keepsRival ? rival : keep(seen, inFull),
    largest: {
      parent: parent && {
        shapeId: parent.shape.id,
        sql: shownSql(parent.shape.text),
        table: parent.binding.subject?.name ?? '',
      },
      spelling,
      largestRun: statements,
    },
    inPlace: savings.inPlace,
    preloaded: savings.preloaded,
    statements,
    occurrences: 1,
    sessionLoads,
    readTwice,
    unscoped: scope === undefined ? 1 : 0,
    traits: traits.toSorted(),
    routes: route === undefined ? [] : [route],
    scopes: test === undefined ? [] : [test],
    written: seen.written,
  };
}

function joined<Name extends string>(known: readonly Name[], more: readonly Name[]): readonly Name[] {
  if (known.length >= MAX_NAMES_LISTED || more.every((name) => known.includes(name))) return known;
  return [...new Set([...known, ...more])].slice(0, MAX_NAMES_LISTED).sort();
}

export function addTallies(a: Tally, b: Tally): Tally {
  // Of equal runs the same one is kept, in whichever order they come.
  const bySize = a.largest.largestRun - b.largest.largestRun || Number(a.largest.spelling <= b.largest.spelling);
  return {
    example: isBetter(b.example, a.example) ? b.example : a.example,
    largest: bySize > 0 ? a.largest : b.largest,
    inPlace: addSaving(a.inPlace, b.inPlace),
    preloaded: addSaving(a.preloaded, b.preloaded),
    statements: a.statements + b.statements,
    occurrences: a.occurrences + b.occurrences,
    sessionLoads: a.sessionLoads + b.sessionLoads,
    readTwice: a.readTwice || b.readTwice,
    unscoped: a.unscoped + b.unscoped,
    traits: joined(a.traits, b.traits),
    routes: joined(a.routes, b.routes),
    scopes: joined(a.scopes, b.scopes),
    written: joined(a.written, b.written),
  };
}
