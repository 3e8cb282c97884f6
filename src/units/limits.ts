// Bounds on what is held for open units. A cell is one remembered value of a result.

/** Statements outside any named unit are analysed in windows of this size. A window grows if a loop needs it to. */
export const WINDOW_STATEMENTS = 8_192;
export const WINDOW_CELLS = 1_000_000;

/**
 * A full window's newest statements stay open: they are analysed again with the next window. No loop across connections
 * may have a longer gap than this, so a cut hides none.
 */
export const OPEN_STATEMENTS = 1_024;
/** Fewer stay open if their results are so large that they would fill the next window. */
export const OPEN_AMONG_LARGE = 256;
/** The last statements of each active connection stay open too. */
export const OPEN_PER_CONNECTION = 64;
/** A burst of up to this many statements stays open as a whole. */
export const OPEN_UNIT_STATEMENTS = 400;

/** A live report scores all of an open window up to this many statements. Beyond them it scores only the newest again. */
export const PREVIEW_STATEMENTS = 2 * OPEN_STATEMENTS;

/**
 * This many statements before the open ones are scored again but not reported again, so that the next window sees the
 * same context.
 */
export const REVISITED_STATEMENTS = 512;

/** How many reported statements, and how many of their cells, are kept as possible parents for the next window. */
export const PAST_STATEMENTS = 50_000;
export const PAST_CELLS = 2_000_000;

/**
 * A trace has no end message, and a hook's may be lost. So short units, and long ones such as tests, are each held up
 * to these limits. Beyond them the longest idle unit is closed. If it then continues, the report is incomplete.
 */
export const MAX_OPEN_UNITS = 5_000;
export const MAX_QUIET_STATEMENTS = 40_000;
export const MAX_QUIET_CELLS = 2_000_000;

/** The `MAX_HELD` limits apply instead while no more than this many units are open, or none is idle. */
export const FEW_UNITS = 100;
/** A unit is idle once others have had this many statements since its last. */
export const QUIET_AFTER_STATEMENTS = 10_000;

/** How many names of units that were closed to make room are remembered. */
export const MAX_CLOSED_NAMES = 200_000;

/** The most statements and cells that are held. */
export const MAX_HELD_STATEMENTS = 250_000;
export const MAX_HELD_CELLS = 6_000_000;

/** Traffic is concurrent at a statement if two connections were busy at once within this many statements of it. */
export const BUSY_REACH = 12;
/** A pool may be rotating its connections if another one was used within this many statements. */
export const LANE_REACH = 32;
