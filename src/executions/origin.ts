import type { Context, Frame, Origin, Stack, StackFrame } from '../statements/context.js';

const TEST_FOLDER = /(?:^|\/)(?:tests?|spec|__tests__|e2e|testFixtures|(?:integration|functional)Test)\//;
const TEST_NAME =
  /(?:^|\/)(?:conftest\.py|tests?\.py|test_[^/]*\.(?:py|rb)|[^/]*(?:_test\.(?:py|rb|go)|_spec\.rb|[.-](?:test|spec)\.[cm]?[jt]sx?))$/;
const MIGRATION = /(?:^|\/)(?:migrations\/(?:versions\/)?|db\/migrat(?:e|ion)\/|alembic\/versions\/)[^/]+$/;

/** Whether a file is named as tests and their helpers are. Outside the project, the folders above it say nothing. */
export function isTestFile(file: string): boolean {
  if (/(?:^|\/)src\/main\//.test(file)) return false;
  return TEST_NAME.test(file) || (!/^(?:\/|\w:)/.test(file) && TEST_FOLDER.test(file));
}

/** Whether a frame is the running test's own code, or a helper of tests. */
export const isTestCode = ({ file }: Frame, test: Context['test']) =>
  test !== undefined && (file === test.file || isTestFile(file));

/** Says whether a file of an installed package counts as the app's own. */
export type AppCode = (file: string) => boolean;

export function makeStack(path: string, sent: readonly StackFrame[], isAppCode: AppCode): Stack {
  const own = sent.some((it) => it.package) ? sent.filter((it) => !it.package || isAppCode(it.file)) : sent;
  const inPackage = own.length === 0 && sent.length > 0;
  const inMigration = sent.some(({ file }) => MIGRATION.test(file));
  return { path, sent, frames: inPackage ? sent : own, inPackage, inMigration };
}

/** Whose code sent one statement. A request or a job is never a test's, even where a test started it. */
export function originOf({ unit, test, phase, stack }: Omit<Context, 'origin'>): Origin {
  if (stack?.inMigration && unit?.kind !== 'request') return 'migration';
  if (phase) return phase;
  if (stack?.inPackage) return 'library';
  const innermost = stack?.frames[0];
  return !unit && innermost && isTestCode(innermost, test) ? 'test' : 'app';
}
