/** Findings kept. More than this make the report incomplete. */
export const MAX_FINDINGS = 5_000;

/**
 * Call paths kept, of all the app's findings together, and as many again of all other findings. Each place has one or a
 * few. Past this, a baseline can be neither compared nor written.
 */
export const MAX_CALL_PATHS = 20_000;

/** Routes, and tests, listed on one finding or place. */
export const MAX_NAMES_LISTED = 200;

/** How many helpers, one calling the next, may stand between a statement and the line that is named for it. */
export const MAX_HELPER_DEPTH = 3;

/** Call paths from which helpers are learnt. */
export const MAX_HELPER_PATHS = 100_000;

/**
 * Call paths whose example is kept in full. The examples of further ones lose their unit of work, unless they stand for a
 * whole finding, and keep the values of only a few executions for a proof.
 */
export const MAX_FULL_EXAMPLES = 1_000;
export const FEW_SAMPLED = 10;
