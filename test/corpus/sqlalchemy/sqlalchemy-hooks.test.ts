import { corpusWithHooks } from '../runner.js';
import { suites } from './suite.js';

const checkCustomers = 'loops.py: order.customer.name for order in session.scalars(query)';

const lines = {
  'uuid-key': checkCustomers,
  'text-key': 'loops.py: line.product.price',
  'composite-key': 'loops.py: refund.line for refund in session.scalars(select(Refund))',
  'unindexed-collection': 'loops.py: len(customer.orders)',
  count: 'loops.py: notes.where(Note.order_id == order.id)',
  'expired-by-commit': 'loops.py: customer.name for customer in everyone',
  'awaited-collection': 'loops.py: await order.awaitable_attrs.notes',
  gathered: 'loops.py: await own.get(Customer, customer_id)',
  'natural-key': 'waste.py: order.coupon.percent',
  'natural-key-once': 'waste.py: .one().coupon.percent',
  'join-on-shared-value': 'waste.py: joinedload(Customer.depots)',
  'already-loaded': 'waste.py: filter_by(id=order.customer_id)',
  'key-only-join': 'waste.py: .join(Order.customer)',
  'two-joined-collections': 'waste.py: load(Order.lines), load(Order.notes)',
  'delete-each': 'waste.py: session.flush()',
  'partitioned-table': 'schemas.py: filter_by(customer_id=customer.id)',
  view: 'schemas.py: session.get(OrderCount, customer.id)',
  'two-schemas': [checkCustomers, 'schemas.py: order.customer.name for order in archive.scalars(orders)'],
  'search-path': 'schemas.py: order.customer.name for order in session.scalars(orders)',
  'key-changed-in-mid-run': 'schemas.py: order.coupon.percent',
};

for (const suite of suites) corpusWithHooks(suite, { lines });
