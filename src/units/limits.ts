/** Statements that no request or test claims are judged in windows of this size. One grows where a loop needs it to. */
export const WINDOW_STATEMENTS = 8_192;
export const WINDOW_CELLS = 1_000_000;

/**
 * A full window's newest statements are judged again with the next, as are the last of each busy connection. Across
 * connections, no loop reaches further than the first of these, so that a cut hides nothing.
 * Fewer are kept among results so large that they would fill the next window.
 */
export const OPEN_STATEMENTS = 1_024;
export const OPEN_AMONG_LARGE = 256;
export const OPEN_PER_CONNECTION = 64;
export const OPEN_UNIT_STATEMENTS = 400;

/** So many before the open ones are weighed again though not reported, so that the next window sees them as this did. */
export const REVISITED_STATEMENTS = 512;

/** Judged statements stay as the past of the next window: so many in all, and so many values of their results. */
export const PAST_STATEMENTS = 50_000;
export const PAST_CELLS = 2_000_000;

/**
 * Nothing says when a trace is over, and a hook's word of an end may be lost. So short units, and long ones such as tests,
 * are each held up to these. Past either, the one that
 * has been quiet longest is judged. If it then goes on after all, the report is incomplete.
 */
export const MAX_OPEN_UNITS = 5_000;
export const MAX_QUIET_STATEMENTS = 40_000;
export const MAX_QUIET_CELLS = 2_000_000;

/** So few of them may instead take all that is held, as may any number while none is quiet. */
export const FEW_UNITS = 100;
export const QUIET_AFTER_STATEMENTS = 10_000;

/** Names of the units that were judged for that reason. */
export const MAX_CLOSED_NAMES = 200_000;

/** Statements and remembered values held in all. */
export const MAX_HELD_STATEMENTS = 250_000;
export const MAX_HELD_CELLS = 6_000_000;

/** Requests run side by side at a statement if two connections were at work together within this many of it. */
export const BUSY_REACH = 12;
/** A pool takes its connections in turn if another had work within this many statements. */
export const LANE_REACH = 32;
