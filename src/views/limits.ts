/** The recent statements and units that the dashboard can show. */
export const RECENT_STATEMENTS = 2_000;
export const RECENT_UNITS = 200;
export const MAX_TIMELINE = 20_000;
export const MAX_TIMELINES_IN_ALL = 100_000;

/** Bytes of the query log that may wait for a slow reader. Past this, lines are dropped and counted. */
export const MAX_LOG_BACKLOG = 8 * 1024 * 1024;
