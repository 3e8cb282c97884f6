"""The other rules: each fault, then its cure."""

from harness import case
from sqlalchemy import delete, func, select
from sqlalchemy.orm import joinedload, selectinload

from .loops import customers, orders
from .models import Coupon, Customer, Depot, Note, Order, Product


@case
def natural_key(session):
    """The identity map goes by primary key, so 4 coupons take 8 queries."""
    assert sum(order.coupon.percent for order in session.scalars(orders)) == 100


@case
def natural_key_once(session):
    assert session.scalars(orders.limit(1)).one().coupon.percent == 5


@case
def natural_key_in_one_query(session):
    page = session.scalars(orders).all()
    coupons = session.scalars(select(Coupon).where(Coupon.code.in_({order.coupon_code for order in page})))
    percents = {coupon.code: coupon.percent for coupon in coupons}
    assert sum(percents[order.coupon_code] for order in page) == 100


@case
def join_on_shared_value(session):
    everyone = session.scalars(customers.options(joinedload(Customer.depots))).unique()
    assert [len(customer.depots) for customer in everyone] == [4] * 8


@case
def shared_value_in_one_query(session):
    regions = {customer.region for customer in session.scalars(customers)}
    assert len(session.scalars(select(Depot).where(Depot.region.in_(regions))).all()) == 8


@case
def already_loaded(session):
    everyone = session.scalars(customers).all()
    for order in session.scalars(orders):
        assert session.scalars(select(Customer).filter_by(id=order.customer_id)).one() in everyone


@case
def already_loaded_identity_map(session):
    everyone = session.scalars(customers).all()
    for order in session.scalars(orders):
        assert session.get(Customer, order.customer_id) in everyone


@case
def key_only_join(session):
    assert len(session.execute(select(Order.number, Customer.id).join(Order.customer)).all()) == 8


@case
def key_only_column(session):
    assert len(session.execute(select(Order.number, Order.customer_id)).all()) == 8


def check_collections(session, load):
    page = session.scalars(orders.options(load(Order.lines), load(Order.notes))).unique()
    assert [(len(order.lines), len(order.notes)) for order in page] == [(10, 9)] * 8


@case
def two_joined_collections(session):
    check_collections(session, joinedload)


@case
def two_selected_collections(session):
    check_collections(session, selectinload)


@case
def delete_each(session):
    for note in session.scalars(select(Note).filter_by(text="Note 0")).all():
        session.delete(note)
        session.flush()
    session.commit()
    assert session.scalar(select(func.count(Note.id))) == 64


@case
def delete_in_bulk(session):
    session.execute(delete(Note).filter_by(text="Note 0"))
    session.commit()
    assert session.scalar(select(func.count(Note.id))) == 64


@case
def update_in_driver_batch(session):
    """One flush gives one `executemany`, which both drivers pipeline."""
    for product in session.scalars(select(Product)):
        product.price += 1
    session.commit()
    assert session.scalar(select(func.sum(Product.price))) == 65
