/** Databases whose catalogs are kept. */
export const MAX_DATABASES = 200;

/** SQL-level prepared statements remembered for a connection. */
export const MAX_PREPARED = 10_000;

/** Characters kept of a value that is shown, and values shown for a statement. */
export const MAX_SHOWN_LENGTH = 200;
export const MAX_SHOWN_VALUES = 100;

/** Characters kept of a name, route or path that a hook gives, and frames kept of a stack. */
export const MAX_CONTEXT_TEXT = 500;
export const MAX_FRAMES = 64;

/** What is kept of how a query was built: its steps, the frames of each, and its preloads. */
export const MAX_BUILD_STEPS = 4;
export const MAX_BUILD_FRAMES = 3;
export const MAX_PRELOADS = 50;

/** The text of the stacks that one connection may define. Using a further one again counts as a loss. */
export const MAX_STACK_CHARACTERS = 128_000_000;

/** Cursors whose queries are remembered, on all connections together. */
export const MAX_CURSORS = 10_000;
