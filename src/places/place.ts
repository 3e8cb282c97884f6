// What a user fixes. The dashboard shares this file, so it imports nothing that loads a rule.
import type { Cost, Finding, Frame, SourceLine } from '../rules/finding.js';
import { minorLast } from './rank.js';

/**
 * One loop in one spot of the code. It has a finding's fields, for this spot alone, and an id that outlasts a shift of its
 * lines. Without a hook, places are told apart by their SQL, routes and comments.
 */
export interface Place extends Omit<Finding, 'schema' | 'table' | 'title'> {
  /** The line in the loop's own body, where that is further out than `source`. */
  readonly loopSource?: SourceLine;
  /** From a hook: the frames from the statement out to the loop, and to the function that ran its parent. */
  readonly path?: readonly Frame[];
  /** Present if a hook saw that a frame of `path` stands in a loop's body. */
  readonly inLoopBody?: true;
  /** Without a `path`: its route. */
  readonly route?: string;
  /** The query that fed the loop in its largest run. */
  readonly parent?: { readonly shapeId: string; readonly sql: string; readonly table: string };
  /** A digest of the parent's SQL and the wasteful statement's. */
  readonly spelling: string;
  /** The statements of its largest occurrence. */
  readonly largestRun: number;
  /** The measured part of `cost`. */
  readonly saved: Omit<Cost, 'projectedMs' | 'rttMs'>;
  /** How many of its `statements` were never sent, because a test's session held the rows. */
  readonly sessionLoads?: number;
  /** Present if a hook saw one call path send the read twice. It is `medium`, but against a baseline a new one fails. */
  readonly readTwice?: true;
}

export interface ReportedFinding extends Finding {
  /** The id that it would have with all its tables in `public`. */
  readonly fingerprint: string;
  /** Its places, those with most statements first. */
  readonly sites: readonly Place[];
  /** Present if some had to be left out. */
  readonly moreSites?: true;
}

export interface IgnoredFinding extends ReportedFinding {
  readonly reason: string;
  /** The indexes of the config's `ignore` entries that match it. */
  readonly ignoredBy: readonly number[];
}

/** A place with the names of its finding, as the outputs show it. */
export interface NamedPlace extends Place, Finding {
  readonly findingId: string;
  /** True if its finding has no other place. */
  readonly isOnly: boolean;
}

/** The places of some findings, ranked by the time that each one's edit saves. */
export const placesOf = (findings: readonly ReportedFinding[]): NamedPlace[] =>
  findings
    .flatMap(({ id: findingId, schema, table, title, sites }) =>
      sites.map((place) => ({ ...place, findingId, schema, table, title, isOnly: sites.length === 1 })),
    )
    .sort((a, b) => minorLast(a, b) || b.cost.timeMs - a.cost.timeMs);

/** The id that is shown: its finding's, unless that would name other places too. */
export const shownId = ({ id, findingId, isOnly }: NamedPlace): string => (isOnly ? findingId : id);

/** The place with this id, or the costliest of the finding with this id. */
export const findPlace = (findings: readonly ReportedFinding[], id: string): NamedPlace | undefined =>
  placesOf(findings).find((place) => place.id === id || place.findingId === id);
