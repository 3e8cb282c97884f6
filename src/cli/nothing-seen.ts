import { existsSync } from 'node:fs';
import type { RunEnding } from './behind.js';

const NOTHING = 'No statement came through the proxy';

const POINT_IT =
  'Have the command connect with DATABASE_URL, PGHOST and PGPORT, SPRING_DATASOURCE_URL or PGSLEUTH_JDBC_URL, which ' +
  "check sets; or fix the port with --listen 127.0.0.1:6543 and put that in the app's own settings.";

const LET_IT_LEAD = 'Or give no upstream: the app then keeps its own settings, and hooks follow its connections.';

const NAME_IT =
  'Pass --upstream postgres://user:password@host:5432/database. A program with no hook is also seen if it connects by ' +
  'a DATABASE_URL that names a host, or by PGHOST and PGPORT to a server that is already running.';

/** Build tools that skip tests whose inputs have not changed: a word of the command, a file of the project, and the remedy. */
const CACHES = [
  [
    /\bgradlew?\b/,
    ['build.gradle', 'build.gradle.kts', 'gradlew'],
    'Gradle',
    '"test --rerun", or before Gradle 7.6 "--rerun-tasks"',
  ],
  [/\bgo test\b/, ['go.mod'], 'Go', '"go test -count=1"'],
  [/\bturbo\b/, ['turbo.json'], 'Turborepo', '"turbo run --force"'],
  [/\bnx\b/, ['nx.json'], 'Nx', '"--skip-nx-cache"'],
] as const;

export interface QuietRun extends RunEnding {
  readonly command: readonly string[];
  /** Whether the user gave an upstream, so that the command was pointed at it. */
  readonly hasUpstream: boolean;
  readonly hasHooks: boolean;
}

/** Why a run saw nothing, and what to change. */
export function explainNothingSeen({ command, failure, notes, hasUpstream, hasHooks }: QuietRun): string {
  const other = [...new Set(notes.flatMap(({ kind, detail }) => (kind === 'other-database' ? detail : [])))];
  if (failure && hasUpstream) {
    const driver = other.length > 0 ? `, as it is set up for ${other.join(' and ')}` : '';
    return (
      `${NOTHING} before that. If the command works on its own, it could not start with the DATABASE_URL, PG* and ` +
      `SPRING_DATASOURCE_* that check gave it${driver}. Select the app's Postgres profile and driver.` +
      (hasHooks ? ` ${LET_IT_LEAD}` : '')
    );
  }
  if (other.length > 0) return `${NOTHING}: the command ran on ${other.join(' and ')}. Run it on Postgres.`;
  if (failure) return `${NOTHING} before that.`;

  const named = CACHES.find(([word]) => word.test(command.join(' ')));
  const cache = named ?? CACHES.find(([, files]) => files.some((file) => existsSync(file)));
  const rerun =
    cache && `If ${cache[2]} skipped the tests, as it does while its cache holds their result, use ${cache[3]}.`;
  // The JVM's hook would have led any test through.
  if (named?.[2] === 'Gradle' && hasHooks && notes.length === 0) return `${NOTHING}. ${rerun}`;
  const cause = hasUpstream ? '' : ': no upstream was given, and no hook or variable led a connection through';
  return [`${NOTHING}${cause}.`, rerun, hasUpstream ? POINT_IT : NAME_IT].filter(Boolean).join(' ');
}
