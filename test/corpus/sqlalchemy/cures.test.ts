import { join } from 'node:path';
import { curesAsPrinted } from '../cures.js';
import { preparePythonCopy } from '../cures-python.js';

curesAsPrinted({
  name: 'SQLAlchemy',
  source: join(import.meta.dirname, 'cures.py'),
  prepare: (copy) => preparePythonCopy(import.meta.dirname, copy),
  cases: {
    'to-one': 'joinedload(Order.customer)',
    'composite-key': 'joinedload(Refund.line)',
    'natural-key': 'selectinload(Order.coupon)',
    nested: 'selectinload(Customer.orders).selectinload(Order.notes)',
    cartesian: 'selectinload(Order.lines)',
    deferred: 'undefer(Order.number)',
    expired: 'expire_on_commit = False',
    exists: 'select(Refund.order_id)',
    count: 'group_by(Line.order_id)',
    'by-keys': 'Product.sku.in_(keys)',
    inserts: 'insert(Note).returning(Note), rows',
    updates: 'values(text=text)',
    deletes: 'delete(Note).where(Note.order_id.in_(keys))',
    'awaited-to-one': 'joinedload(Order.customer)',
    'awaited-expired': 'session.sync_session.expire_on_commit = False',
    'awaited-exists': 'await session.scalars(select(Refund.order_id)',
    'awaited-count': 'await session.execute(select(Line.order_id',
    'awaited-by-keys': 'await session.scalars(select(Product)',
    'awaited-inserts': 'await session.scalars(insert(Note)',
    'awaited-updates': 'await session.execute(update(Note)',
    'awaited-deletes': 'await session.execute(delete(Note)',
    'run-sync': 'deleted = session.execute(delete(Note)',
  },
  inWords: { 'first-of-each': 'order and limit' },
});
