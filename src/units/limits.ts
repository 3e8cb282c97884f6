/**
 * Untagged statements that are gathered before the finished units among them are judged and forgotten. Few enough that
 * most are collected as young garbage, and a window grows by itself where loops or open units need it to.
 */
export const WINDOW_STATEMENTS = 2_048;
export const WINDOW_CELLS = 1_000_000;

/** The newest statements of a full window are carried over to the next, with the loops that they belong to. */
export const CARRIED_STATEMENTS = 256;

/** So are the last of each connection that may go on, and small units that may, up to a number in all. */
export const CARRIED_PER_CONNECTION = 32;
export const CARRIED_UNIT_STATEMENTS = 200;
export const CARRIED_IN_ALL = 8_192;

/** Statements and remembered values held in all. Past either, the oldest work is judged as it stands. */
export const MAX_HELD_STATEMENTS = 250_000;
export const MAX_HELD_CELLS = 6_000_000;

/** Traces held open at once. Past this, the half that has been quiet longest is judged as it stands. */
export const MAX_OPEN_TRACES = 2_000;

/** A trace, or a database's untagged traffic, is over after this much silence. */
export const IDLE_MS = 30_000;
