/** The version of the contract in src/hooks/README.md. */
export const HOOK_CONTRACT = 2;

/** The units of work that a hook names. A test may have any of the others inside it. */
export const HOOKED_UNIT_KINDS = ['request', 'graphql', 'job', 'command', 'test'] as const;
export type HookedUnitKind = (typeof HOOKED_UNIT_KINDS)[number];

export const PHASES = ['setup', 'migration'] as const;
export type Phase = (typeof PHASES)[number];

/** Whose code ran a statement or holds a loop. Only the `app`'s loops fail a build by default. */
export const ORIGINS = ['app', 'test', ...PHASES, 'library'] as const;
export type Origin = (typeof ORIGINS)[number];

export interface Frame {
  /** Relative to the project, where it lies within it. */
  readonly file: string;
  readonly line?: number;
  readonly function?: string;
}

export const FRAME_FLAGS = ['loop', 'callback', 'package', 'awaits'] as const;

/** A frame with what the hook knows of it. The contract explains each flag. */
export type StackFrame = Frame & { readonly [Flag in (typeof FRAME_FLAGS)[number]]?: true };

/** Where in the app a statement was sent from. */
export interface Stack {
  /**
   * Equal for one whole call path in one process, library frames included. One loop may still have several: its first
   * round is often called directly and later ones resumed, and a recursion's path grows.
   */
  readonly path: string;
  /** All that the hook sent, innermost first. */
  readonly sent: readonly StackFrame[];
  /** The app's own, which include those that `appCode` names. With none of these, they are the packages'. */
  readonly frames: readonly StackFrame[];
  /** True if the frames are all in installed packages. */
  readonly inPackage: boolean;
  readonly inMigration: boolean;
}

export const BUILT_FLAGS = ['combined', 'joins-all', 'partial', 'streamed'] as const;

/** `line` is where an expression ends, and `column` counts the UTF-8 bytes of that line up to its end. */
export type BuildFrame = Frame & { readonly column?: number };

/** Where the app built a lazy query, and what it asked for. The contract explains each field. */
export interface Built {
  /** The last first. Each has the frames of one call, innermost first. */
  readonly steps: readonly (readonly BuildFrame[])[];
  readonly preloads: readonly string[];
  readonly flags: readonly (typeof BUILT_FLAGS)[number][];
  readonly through?: string;
}

/** What a hook said of a statement. All text in it is the app's, and untrusted. */
export interface Context {
  /** The ids are unique among all processes. */
  readonly process: string;
  readonly runtime: string;
  /** The innermost unit of work, unless that is a test. */
  readonly unit?: { readonly id: string; readonly kind: Exclude<HookedUnitKind, 'test'> };
  /** The unit's name, as in `GET /books` or `job send_digest`. A request's first statements may come before it is known. */
  readonly route?: string;
  readonly test?: { readonly id: string; readonly name: string; readonly file?: string };
  readonly phase?: Phase;
  readonly origin: Origin;
  /** The library that sent the statement. */
  readonly library?: string;
  readonly stack?: Stack;
  readonly built?: Built;
  /** Changes whenever a test or a package calls the app's code anew. */
  readonly call?: number;
  /** True if no statement was sent, because a test's session already held the rows. A fresh session would send it. */
  readonly fromSession?: true;
  /** True if the ORM was asked for a page, and will take it from the statement's whole result. */
  readonly pagedInMemory?: true;
}
