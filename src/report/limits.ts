/** Routes and scope names that have totals of their own. Past this, a budget for them gives no verdict. */
export const MAX_ROUTES = 10_000;
export const MAX_SCOPE_NAMES = 100_000;
export const MAX_OPEN_SCOPES = 1_000;

/** Names of tables that were read. A known loop over a further one counts as not run, and never as fixed. */
export const MAX_TABLES_READ = 100_000;

/** Shapes with statistics. Past this, the half that took least time is forgotten. */
export const MAX_SHAPES = 5_000;
