import { nPlusOne } from '../findings.js';
import { corpusWithHooks } from '../runner.js';
import { suite } from './suite.js';

const authorNames = 'loops.py: book.author.name for book in some_books';

corpusWithHooks(suite, {
  differs: {
    'ids-from-a-form': [nPlusOne('no-lineage', 'library_book', 11)],
    'for-update-rereads': [nPlusOne('reload', 'library_book', 6)],
  },
  wireOnly: ['login-by-email', 'separate-requests', 'migrations', 'serialized-fixtures'],
  lines: {
    'for-update-rereads': 'quiet.py: select_for_update().get(pk=book.pk)',
    'to-one': authorNames,
    'to-one-with-repeats': authorNames,
    'loop-of-three': authorNames,
    'loop-of-two': authorNames,
    collection: 'loops.py: len(author.books.all()) for author in authors.all()',
    count: 'loops.py: book.reviews.count()',
    exists: 'loops.py: book.reviews.exists()',
    'many-to-many': 'loops.py: len(book.tags.all()) for book in books[:10]',
    nested: 'loops.py: for book in a.books.all() for review in book.reviews.all()',
    'self-reference': 'loops.py: author.mentor.name',
    'inverse-one-to-one': 'loops.py: author.profile.bio for author in authors.all()',
    'deferred-field': 'loops.py: book.blurb for book in books.only("title")',
    'after-commit': authorNames,
    'ids-from-a-form': 'loops.py: Book.objects.get(pk=pk)',
    'in-test-transaction': authorNames,
    'natural-key': 'waste.py: author.country.name',
    'natural-key-select-related': 'waste.py: author.country.name',
    'already-loaded': authorNames,
    'same-row': 'waste.py: book.publisher.name for book in books.filter(publisher_id=2)',
    'key-only': 'waste.py: .get(pk=book.author_id)',
    'update-each': 'waste.py: book.save(',
    'insert-each': 'waste.py: Job.objects.create(book=book)',
    'tagged-loop': authorNames,
  },
});
