/** Small integers are in every table, so values alone connect two columns only from this many different keys. */
export const KEYS_FOR_VALUES = 3;

/** A second column feeds the same loop from this share of its keys. The rest it shares with the first, or are cached. */
export const SECOND_COLUMN_SHARE = 0.7;

/** Bounds on the work: different values of a column that sorts rows into kinds, and different members of a JSON column. */
export const MAX_KINDS = 16;
export const MAX_JSON_PATHS = 64;
