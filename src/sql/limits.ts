/** Characters of one statement that are parsed, counted after literals, comments and lists are folded away. */
export const MAX_SQL_LENGTH = 500_000;

/** Characters kept of a statement that cannot be parsed. */
export const MAX_UNPARSED_LENGTH = 2_000;

/** Nesting of expressions and subqueries that is followed. */
export const MAX_SQL_DEPTH = 1_000;

/** Shapes kept parsed, and their characters in all. One that was evicted is parsed again when it returns. */
export const MAX_CACHED_SHAPES = 5_000;
export const MAX_CACHED_CHARACTERS = 4_000_000;

/** Characters kept of a tag's value. */
export const MAX_TAG_LENGTH = 300;
