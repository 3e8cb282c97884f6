/** Untagged statements that are gathered before the finished units among them are judged and forgotten. */
export const WINDOW_STATEMENTS = 8_192;
export const WINDOW_CELLS = 1_000_000;

/** The newest statements of a full window are carried over to the next, with the loops that they belong to. */
export const CARRIED_STATEMENTS = 1_024;

/** Statements and remembered values held in all. Past either, the oldest work is judged as it stands. */
export const MAX_HELD_STATEMENTS = 250_000;
export const MAX_HELD_CELLS = 6_000_000;

/** Traces held open at once. Past this, the half that has been quiet longest is judged as it stands. */
export const MAX_OPEN_TRACES = 2_000;

/** A trace, or a database's untagged traffic, is over after this much silence. */
export const IDLE_MS = 30_000;

/** Databases whose catalogs are kept. */
export const MAX_DATABASES = 200;

/** SQL-level prepared statements remembered for a connection. */
export const MAX_PREPARED = 10_000;

/** Characters kept of a value that is shown, and values shown for a statement. */
export const MAX_SHOWN_LENGTH = 200;
export const MAX_SHOWN_VALUES = 100;
