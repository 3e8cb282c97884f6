import type { HookNote } from '../executions/traffic.js';
import type { Runtime } from '../statements/context.js';
import type { Notice } from './report.js';

const MAX_LISTED = 5;
const MAX_NOTES = 500;

const NAMES: Readonly<Record<Runtime, string>> = { jvm: 'JVM', python: 'Python', node: 'Node', ruby: 'Ruby' };

const TO_POSTGRES: Readonly<Record<Runtime, string>> = {
  jvm: 'select the Postgres profile or data source, and give a @DataJpaTest @AutoConfigureTestDatabase(replace = NONE)',
  python: "set Django's DATABASES, or SQLAlchemy's URL, to Postgres",
  node: "set the ORM's dialect and URL to Postgres",
  ruby: 'set the adapter in config/database.yml to postgresql',
};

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
      )}.`,
  ],
  'other-database': [
    'other-database',
    (notes) =>
      `The app used ${listed(
        notes.map(({ detail }) => detail),
        ' and ',
      )}, which pgsleuth does not see. To check that work too, ` +
      `${listed(
        notes.map(({ runtime }) => TO_POSTGRES[runtime]),
        '; ',
      )}.`,
  ],
  'stepped-aside': [
    'hook-stepped-aside',
    (notes) =>
      `A hook stepped aside, so some findings may lack their line: ${listed(
        notes.map(({ runtime, detail }) => `${detail} (${NAMES[runtime]})`),
        '; ',
      )}.`,
  ],
};

/** What the hooks could not do, as one notice for each kind. */
export class HookNotices {
  private readonly notes: HookNote[] = [];

  add(note: HookNote): void {
    if (this.notes.length < MAX_NOTES) this.notes.push(note);
  }

  notices(): Notice[] {
    return Object.entries(WORDINGS).flatMap(([noted, [kind, word]]) => {
      const notes = this.notes.filter((note) => note.kind === noted);
      return notes.length > 0 ? { kind, message: word(notes) } : [];
    });
  }
}
