import type { HookedEnding } from './hooked-run.js';

const NOTHING = 'No statement came through the proxy';

const POINT_IT =
  'Have the command connect with DATABASE_URL, PGHOST and PGPORT, SPRING_DATASOURCE_URL or PGSLEUTH_JDBC_URL, which ' +
  "check sets; or fix the port with --listen 127.0.0.1:6543 and put that in the app's own settings.";

const LET_IT_LEAD =
  'give no upstream (no --upstream, DATABASE_URL, PGHOST, PGUSER or SPRING_DATASOURCE_URL): check then changes no ' +
  'setting, and follows each connection of a JVM, Python, Node or Ruby app.';

const NAME_IT = 'Pass --upstream postgres://user:password@host:5432/database, or set DATABASE_URL.';

/** Why a run saw nothing, and what to change. `upstream` says whether the command was pointed at one. */
export function explainNothingSeen({ failure, notes }: HookedEnding, upstream: boolean, hooks: boolean): string {
  const other = [...new Set(notes.flatMap(({ kind, detail }) => (kind === 'other-database' ? detail : [])))];
  const unseen = notes.some(({ kind }) => kind === 'unseen');
  const lead = hooks ? ` Or ${LET_IT_LEAD}` : '';
  if (failure && upstream) {
    const driver = other.length > 0 ? `, as it is set up for ${other.join(' and ')}` : '';
    return (
      `${NOTHING} before that. If the command works on its own, it could not start with the DATABASE_URL, PG* and ` +
      `SPRING_DATASOURCE_* that check gave it${driver}. Select the app's Postgres profile and driver.${lead}`
    );
  }
  if (other.length > 0 && !unseen) return `${NOTHING}: the command ran on ${other.join(' and ')}. Run it on Postgres.`;
  if (failure) return `${NOTHING} before that.`;
  if (upstream) return `${NOTHING}. ${POINT_IT}${lead}`;
  if (notes.length > 0)
    return `${NOTHING}: no upstream was given, and the hooks could not lead the app through. ${NAME_IT}`;
  return `${NOTHING}: no upstream was given, and no JVM, Python, Node or Ruby program connected to Postgres. ${NAME_IT}`;
}
