// How the hook is taught a library: one file that exports a `Library`, and one line in libraries.ts.

export interface LoadedModule {
  exports: unknown;
  /** The global object of the code in it, which a test runner may have made. */
  readonly realm: typeof globalThis;
}

export interface PatchedModule {
  readonly package: string;
  /** A semver range. With any other version the module is left alone, and the run's summary says so. */
  readonly versions: string;
  /** A regular expression for a whole path within the package, without its `.js`, `.cjs` or `.mjs`. */
  readonly file: string;
  /** For a file that a generator copies elsewhere, where it has no version to check. */
  readonly copiedTo?: RegExp;
  /** Runs once the file has been evaluated, whether it was required or imported. */
  patch(module: LoadedModule): void;
  /** Runs instead of `patch` for a version outside the range. */
  stepAside?(module: LoadedModule): void;
}

export interface Library {
  readonly name: string;
  readonly modules?: readonly PatchedModule[];
  /** Runs before the app does, in every process. */
  start?(): void;
  /**
   * Text that survives minifying, and shows that a bundle holds a copy of this library. Such a copy cannot be patched,
   * so its statements get their lines from the promises that led to them.
   */
  readonly signature?: string;
}

/** The modules of one package, from a patch for each `file`. */
export const modulesOf = (
  name: string,
  versions: string,
  patches: Readonly<Record<string, PatchedModule['patch']>>,
): PatchedModule[] => Object.entries(patches).map(([file, patch]) => ({ package: name, versions, file, patch }));
