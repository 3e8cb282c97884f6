/** Databases whose catalogs are kept. */
export const MAX_DATABASES = 200;

/** SQL-level prepared statements remembered for a connection. */
export const MAX_PREPARED = 10_000;

/** Characters kept of a value that is shown, and values shown for a statement. */
export const MAX_SHOWN_LENGTH = 200;
export const MAX_SHOWN_VALUES = 100;
