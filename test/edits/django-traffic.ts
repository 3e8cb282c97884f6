import { from } from '../by-call-site/hooked.js';
import { App } from '../places/app.js';
import { author, books } from '../support/library.js';

const toAuthor = { name: 'author', kind: 'to-one', target: 'Author', columns: ['author_id'], targetColumns: ['id'] };
const MODELS = [
  { name: 'Author', table: 'authors', fields: { id: 'id', name: 'name' }, associations: [] },
  { name: 'Book', table: 'books', fields: { id: 'id', author_id: 'author_id' }, associations: [toAuthor] },
];
export const VIEW = 'def page():\n    for book in Book.objects.filter(shelf=7):\n        print(book.author.name)\n';

/** One request that runs the view, as Django's hook describes it. */
export function traffic(more = []) {
  const app = new App();
  app.collector.event({ kind: 'models', orm: 'django', tables: MODELS });
  const lookups = [1, 2, 3].map((id) => from(['views.py:3 page loop'], author(id)));
  const built = { steps: [[{ file: 'views.py', line: 2, function: 'page' }]], preloads: [], flags: [] };
  const parent = from(['views.py:2 page'], books([1, 2, 3]), { built });
  return app.request('GET /books', [parent, ...lookups, ...more], { library: 'django' }).simulation;
}
