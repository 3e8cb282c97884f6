// A baseline keeps only the names of routes. A hook's name for a unit begins with a request's method, or else with its kind.
import { HOOKED_UNIT_KINDS, type HookedUnitKind } from '../../statements/context.js';

/** A command is not: a hooked one may migrate or seed the database before tests that have lost their hook. */
const IS_APPS_WORK: Readonly<Record<HookedUnitKind, boolean>> = {
  request: true,
  graphql: true,
  job: true,
  command: false,
  test: true,
};

const kindOf = (route: string): HookedUnitKind | undefined =>
  /^[A-Z-]+ /.test(route) ? 'request' : HOOKED_UNIT_KINDS.find((kind) => route.startsWith(`${kind} `));

export const isUnitName = (route: string) => kindOf(route) !== undefined;

export function isWorkUnit(route: string): boolean {
  const kind = kindOf(route);
  return kind !== undefined && IS_APPS_WORK[kind];
}
