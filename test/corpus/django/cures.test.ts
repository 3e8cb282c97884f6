import { join } from 'node:path';
import { curesAsPrinted } from '../cures.js';
import { preparePythonCopy } from '../cures-python.js';

curesAsPrinted({
  name: 'Django',
  source: join(import.meta.dirname, 'cures.py'),
  prepare: (copy) => preparePythonCopy(import.meta.dirname, copy),
  cases: {
    'to-one': 'select_related("author")',
    'natural-key': 'prefetch_related("country")',
    'inverse-one-to-one': 'select_related("profile")',
    nested: 'prefetch_related("books__reviews")',
    'two-associations': 'select_related("author").prefetch_related("tags")',
    ordered: 'order_by("-stars")',
    'count-many-to-many': 'annotate(tags_count=Count("tags"))',
    'count-beside-a-join': 'Subquery(',
    exists: 'Exists(',
    deferred: 'defer(None)',
    'same-row': 'select_related("publisher")',
    'by-keys': 'Book.objects.filter(id__in=keys)',
    insert: 'bulk_create',
    update: 'filter(id__in=keys).update(blurb=blurb)',
    'update-each': '["price"]',
    delete: 'Review._base_manager.filter(book_id__in=keys).delete()',
    'awaited-by-keys': 'async for row in Book.objects.filter(id__in=keys)',
    'awaited-insert': 'await Job._base_manager.abulk_create',
    'awaited-update': '.aupdate(blurb=blurb)',
    'awaited-update-each': '.abulk_update(',
    'awaited-delete': '.adelete()',
  },
  inWords: { 'first-of-each': 'order and limit' },
});
