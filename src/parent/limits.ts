// Thresholds and bounds of the search for a parent.

/** Small integers are in every table, so values alone connect two columns only from this many different keys. */
export const KEYS_FOR_VALUES = 3;

/** A second column counts as a source of the same loop once this share of its keys is looked up. */
export const SECOND_COLUMN_SHARE = 0.7;

/** How many values of a type column, and how many paths within a JSON column, are tried. */
export const MAX_KINDS = 16;
export const MAX_JSON_PATHS = 64;
