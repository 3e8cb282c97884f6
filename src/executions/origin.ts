import type { Frame, Origin } from '../statements/context.js';

const TEST_FOLDER = /(?:^|\/)(?:tests?|spec|__tests__|e2e|testFixtures|(?:integration|functional)Test)\//;
const TEST_NAME =
  /(?:^|\/)(?:conftest\.py|tests?\.py|test_[^/]*\.(?:py|rb)|[^/]*(?:_test\.(?:py|rb)|_spec\.rb|[.-](?:test|spec)\.[cm]?[jt]sx?))$/;
const MIGRATION = /(?:^|\/)(?:migrations\/(?:versions\/)?|db\/migrat(?:e|ion)\/|alembic\/versions\/)[^/]+$/;

/** Whether a file is named as tests and their helpers are. Outside the project, the folders above it say nothing. */
export function isTestFile(file: string): boolean {
  if (/(?:^|\/)src\/main\//.test(file)) return false;
  return TEST_NAME.test(file) || (!/^(?:\/|\w:)/.test(file) && TEST_FOLDER.test(file));
}

/** What a stack's files say, worked out once for each stack. */
export interface FileHints {
  readonly inMigration: boolean;
  readonly inTestFile: boolean;
}

export const hintsOf = (frames: readonly Frame[]): FileHints => ({
  inMigration: frames.some(({ file }) => MIGRATION.test(file)),
  inTestFile: frames[0] !== undefined && isTestFile(frames[0].file),
});

interface Setting {
  readonly inRequest: boolean;
  readonly phase: unknown;
  /** Absent outside a test. True if the innermost frame is in the file of the running test. */
  readonly inOwnFile: boolean | undefined;
}

/** A request is the app's whoever sent it, and so is app code that a test calls. */
export function originOf({ inRequest, phase, inOwnFile }: Setting, hints: FileHints | undefined): Origin {
  if (inRequest) return 'app';
  if (phase === 'migration' || hints?.inMigration) return 'migration';
  if (phase === 'setup') return 'setup';
  return inOwnFile !== undefined && (inOwnFile || hints?.inTestFile) ? 'test' : 'app';
}
