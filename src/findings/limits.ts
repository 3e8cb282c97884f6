/** Findings kept. More than this make the report incomplete. */
export const MAX_FINDINGS = 5_000;

/** Sites kept, of all findings together. Past this, a baseline can be neither compared nor written. */
export const MAX_SITES = 20_000;

/** Routes and scope names listed on one finding. */
export const MAX_PLACES_PER_FINDING = 200;

/** Routes and scope names that have totals of their own. Past this, a budget for them gives no verdict. */
export const MAX_ROUTES = 10_000;
export const MAX_SCOPE_NAMES = 100_000;
export const MAX_OPEN_SCOPES = 1_000;

/** Names of tables that were read. A known loop over a further one counts as not run, and never as fixed. */
export const MAX_TABLES_READ = 100_000;

/** Shapes with statistics. Past this, the half that took least time is forgotten. */
export const MAX_SHAPES = 5_000;

/** Characters of a statement's text that the views and the query log show. */
export const MAX_SHOWN_SQL = 20_000;

/** The recent statements and units that the dashboard can show. */
export const RECENT_STATEMENTS = 2_000;
export const RECENT_UNITS = 200;
export const MAX_TIMELINE = 20_000;
export const MAX_TIMELINES_IN_ALL = 100_000;

/** Bytes of the query log that may wait for a slow reader. Past this, lines are dropped and counted. */
export const MAX_LOG_BACKLOG = 8 * 1024 * 1024;
