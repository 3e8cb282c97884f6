import { withoutCredentials, withoutParameters } from '../../executions/test-names.js';
import type { KnownPlace } from '../../policy/policy.js';
import { type Baseline, entryKey, tableOf } from './baseline.js';

/** An older release stored a test's name with its parameters, so a run may use either name. */
const namesOf = (stored: string) => [withoutCredentials(stored), withoutParameters(withoutCredentials(stored))];

/** The baseline's entries, for analysis to watch whether each has the chance to show again. */
export const knownPlacesOf = (baseline: Baseline | undefined): KnownPlace[] =>
  (baseline?.findings ?? []).map((entry) => ({
    key: entryKey(entry),
    rule: entry.rule,
    table: tableOf(entry),
    parentTable: entry.parent,
    spelling: entry.sql,
    path: entry.path,
    inLoopBody: entry.loop,
    largestRun: entry.largest,
    scopes: [...new Set(entry.scopes.flatMap(namesOf))].filter(Boolean),
    routes: entry.routes,
  }));
