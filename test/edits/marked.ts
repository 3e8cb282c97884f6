// Edits for source that says where its statements were sent from, with no database.
import { Project } from '../../src/edits/project.js';
import { from } from '../by-call-site/hooked.js';
import { App, reviews } from '../places/app.js';
import { author, books } from '../support/library.js';
import { edited, folderWith, reportWithEdits } from './support.js';

const mapped = (files, change) => Object.fromEntries(Object.entries(files).map(([path, text]) => [path, change(text)]));

/** In a marked source, an edit is to add what stands in «», and to remove what stands in ‹›. */
export const before = (files) => mapped(files, (text) => text.replace(/«[^»]*»|[‹›]/g, ''));
export const after = (files) => mapped(files, (text) => text.replace(/‹[^›]*›|[«»]/g, ''));

const association = (name, kind, target, column, targetColumn) => ({
  ...{ name, kind, target },
  ...{ columns: [column], targetColumns: [targetColumn] },
});

const modelsIn = (file) =>
  [
    { name: 'Author', table: 'authors', associations: [association('books', 'to-many', 'Book', 'id', 'author_id')] },
    {
      name: 'Book',
      table: 'books',
      associations: [
        association('author', 'to-one', 'Author', 'author_id', 'id'),
        association('reviews', 'to-many', 'Review', 'id', 'book_id'),
      ],
    },
    { name: 'Review', table: 'reviews', associations: [] },
  ].map((it) => ({ ...it, file, fields: { id: 'id', author_id: 'author_id' } }));

/** The lines that end in a label, as frames. A number after the label puts them in order, innermost first. */
function framesOf(files, label, flag = '') {
  const frames = Object.entries(files).flatMap(([path, text]) =>
    text.split('\n').flatMap((line, at, lines) => {
      const rank = new RegExp(`\\b${label}(\\d?)\\b`).exec(line)?.[1];
      const name = lines
        .slice(0, at)
        .findLast((it) => /\bdef /.test(it))
        ?.match(/def (?:self\.)?(\w+)/)[1];
      return rank === undefined ? [] : { rank, frame: `${path}:${at + 1} ${name ?? '<module>'}${flag}` };
    }),
  );
  return frames.sort((a, b) => a.rank.localeCompare(b.rank)).map(({ frame }) => frame);
}

export const AUTHORS = [1, 2, 3].map(author);
export const REVIEWS = [1000, 1001, 1002].map((id) => reviews(id, 2));

/** The cure for a list of books on the line marked PARENT, and `lookups` on the one marked LOOP, and the files after it. */
export async function cureOf(library, marked, { lookups = AUTHORS, more = [] } = {}) {
  const files = before(marked);
  const app = new App();
  const tables = modelsIn(Object.keys(files).find((path) => path.includes('models')));
  app.collector.event({ kind: 'models', orm: library, tables });
  const loop = [...lookups, ...more].map((it) => from(framesOf(files, 'LOOP', ' loop'), it));
  app.request('GET /books', [from(framesOf(files, 'PARENT'), books([1, 2, 3])), ...loop], { library });
  const folder = folderWith(files);
  const [{ cure }] = (await reportWithEdits(app.simulation, folder)).findings;
  return { ...cure, files: { ...files, ...edited(cure.edits, Project.at(folder)) } };
}
