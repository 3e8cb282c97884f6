import { join } from 'node:path';
import { curesAsPrinted } from '../cures.js';
import { suite } from './suite.js';

curesAsPrinted({
  name: 'Rails',
  source: join(import.meta.dirname, 'cures.rb'),
  prepare: async (copy) => ({ ...(await suite.prepare()), args: ['-I', import.meta.dirname, copy] }),
  cases: {
    'to-one': 'includes(:author)',
    'natural-key': 'includes(:country)',
    nested: 'includes(books: :tags)',
    polymorphic: 'preload(:subject)',
    cartesian: 'preload(:reviews, :tags)',
    count: 'group(:book_id).count',
    'count-many-to-many': 'joins(:tags)',
    exists: 'distinct.pluck(:author_id)',
    insert: 'Job.insert_all!(rows)',
    update: 'update_all(stars: stars)',
    delete: 'Review.unscoped.where(book_id: keys).delete_all',
  },
});
