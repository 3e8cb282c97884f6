import type { HookNote } from '../executions/traffic.js';
import { HOOK_CONTRACT } from '../statements/context.js';
import type { Notice } from './report.js';

const MAX_LISTED = 5;
const MAX_NOTES = 500;

const NAMES = new Map(
  Object.entries({ jvm: 'JVM', python: 'Python', node: 'Node', ruby: 'Ruby', go: 'Go', php: 'PHP' }),
);
const nameOf = (runtime: string) => NAMES.get(runtime) ?? runtime;

const TO_POSTGRES = new Map(
  Object.entries({
    jvm: 'select the Postgres profile or data source, and give a @DataJpaTest @AutoConfigureTestDatabase(replace = NONE)',
    python: "set Django's DATABASES, or SQLAlchemy's URL, to Postgres",
    node: "set the ORM's dialect and URL to Postgres",
    ruby: 'set the adapter in config/database.yml to postgresql',
    go: 'open the database with the driver pgx or postgres, or with gorm.io/driver/postgres',
    php: 'set DB_CONNECTION to pgsql, also in phpunit.xml, or DATABASE_URL to Postgres',
  }),
);

function listed(texts: readonly string[], separator: string): string {
  const distinct = [...new Set(texts)];
  const more = distinct.length > MAX_LISTED ? ` and ${distinct.length - MAX_LISTED} more` : '';
  return distinct.slice(0, MAX_LISTED).join(separator) + more;
}

type Wording = readonly [Notice['kind'], (notes: readonly HookNote[]) => string];

const WORDINGS: Readonly<Record<HookNote['kind'], Wording>> = {
  unseen: [
    'connection-unseen',
    (notes) =>
      `Some connections went around the proxy, and were not seen: ${listed(
        notes.map(({ detail }) => detail),
        '; ',
      )}. Mend that, or point the app at the proxy with --upstream. If a server is not to be watched, list it under "unwatched" in the config.`,
  ],
  'other-database': [
    'other-database',
    (notes) =>
      `The app used ${listed(
        notes.map(({ detail }) => detail),
        ' and ',
      )}, which pgsleuth does not see. To check that work too, ` +
      `${listed(
        notes.map(({ runtime }) => TO_POSTGRES.get(runtime) ?? 'run it on Postgres'),
        '; ',
      )}.`,
  ],
  'stepped-aside': [
    'hook-stepped-aside',
    (notes) =>
      `A hook stepped aside, so some findings may lack their line: ${listed(
        notes.map(({ runtime, detail }) => `${detail} (${nameOf(runtime)})`),
        '; ',
      )}.`,
  ],
  'blind-test': [
    'blind-tests',
    (notes) =>
      `A loop may be hidden in these tests, because their session answered loads from memory that the hook cannot observe: ${listed(
        notes.map(({ detail }) => detail),
        '; ',
      )}. Flush and clear the session after the fixtures.`,
  ],
  'other-version': [
    'hook-version',
    (notes) =>
      `${listed(
        notes.map(({ runtime, detail }) => `The ${nameOf(runtime)} hook speaks ${detail}`),
        '. ',
      )}. This pgsleuth reads version ${HOOK_CONTRACT}, so it judged that traffic from the wire alone. ` +
      'Write the hooks again with "pgsleuth hooks FOLDER" of this pgsleuth, and restart the app.',
  ],
};

/** What the hooks could not do, as one notice for each kind. */
export class HookNotices {
  private readonly notes: HookNote[] = [];

  add(note: HookNote): void {
    if (this.notes.length < MAX_NOTES) this.notes.push(note);
  }

  /** False if some of the app's work went where pgsleuth cannot see it. */
  get sawAll(): boolean {
    return !this.notes.some(({ kind }) => kind === 'unseen' || kind === 'other-database');
  }

  notices(): Notice[] {
    return Object.entries(WORDINGS).flatMap(([noted, [kind, word]]) => {
      const notes = this.notes.filter((note) => note.kind === noted);
      return notes.length > 0 ? { kind, message: word(notes) } : [];
    });
  }
}
