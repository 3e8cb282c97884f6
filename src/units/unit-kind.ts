// The dashboard shares this file, so it imports nothing that needs Node.
import type { HookedUnitKind } from '../statements/context.js';

/** What defines a unit: a hook, a trace id, a test suite's scope, or for a burst only the process or the database. */
export type UnitKind = HookedUnitKind | 'trace' | 'scope' | 'burst';
