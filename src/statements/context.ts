export const RUNTIMES = ['jvm', 'python', 'node', 'ruby'] as const;
export type Runtime = (typeof RUNTIMES)[number];

/** Whose code ran a statement. Only the `app`'s loops fail a build by default. */
export const ORIGINS = ['app', 'test', 'setup', 'migration'] as const;
export type Origin = (typeof ORIGINS)[number];

export interface Frame {
  /** Relative to the project, where it lies within it. */
  readonly file: string;
  readonly line?: number;
  readonly function?: string;
}

/** Where in the app a statement was sent from. */
export interface Stack {
  /**
   * Equal for one whole call path in one process, library frames included. One loop may still have several: its first
   * round is often called directly and later ones resumed, and a recursion's path grows.
   */
  readonly path: string;
  /** The app's own, innermost first. Empty if the hook found none. */
  readonly frames: readonly Frame[];
}

/** What a hook said of a statement. All text in it is the app's, and untrusted. */
export interface Context {
  /** The ids are unique among all processes. */
  readonly process: string;
  readonly runtime: Runtime;
  readonly request?: string;
  /** A request's first statements may come before its route is known. */
  readonly route?: string;
  readonly test?: { readonly id: string; readonly name: string };
  readonly origin: Origin;
  readonly stack?: Stack;
}
