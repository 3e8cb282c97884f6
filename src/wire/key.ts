/**
 * A value reduced to a number, such that equal values have equal keys whether they travelled as text, in binary or as
 * a literal. Only equality means anything. A safe integer is itself, and any other value is a hash with a fraction.
 */
export type Key = number;

/** The key of NULL, and of values that cannot identify a row. */
export const NO_KEY: Key = Number.NaN;
