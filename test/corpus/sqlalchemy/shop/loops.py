"""n-plus-one: each fault, then its cure."""

import asyncio

from harness import case
from sqlalchemy import func, select
from sqlalchemy.ext.asyncio import AsyncSession
from sqlalchemy.orm import joinedload, selectinload, subqueryload

from .models import Customer, Line, Note, Order, Refund

orders = select(Order).order_by(Order.number)
customers = select(Customer).order_by(Customer.name)


def check_customers(session, query):
    assert len({order.customer.name for order in session.scalars(query)}) == 8


@case
def uuid_key(session):
    check_customers(session, orders)


@case
def uuid_key_joinedload(session):
    check_customers(session, orders.options(joinedload(Order.customer)))


def check_total(session, query):
    assert sum(line.product.price for line in session.scalars(query.limit(1)).one().lines) == 55


@case
def text_key(session):
    check_total(session, orders)


@case
def text_key_selectinload(session):
    check_total(session, orders.options(selectinload(Order.lines).selectinload(Line.product)))


@case
def composite_key(session):
    assert len({refund.line for refund in session.scalars(select(Refund))}) == 6


@case
def composite_key_selectinload(session):
    assert len({refund.line for refund in session.scalars(select(Refund).options(selectinload(Refund.line)))}) == 6


@case
def unindexed_collection(session):
    assert sum(len(customer.orders) for customer in session.scalars(customers)) == 8


@case
def collection_subqueryload(session):
    assert sum(len(c.orders) for c in session.scalars(customers.options(subqueryload(Customer.orders)))) == 8


@case
def count(session):
    notes = select(func.count()).select_from(Note)
    assert sum(session.scalar(notes.where(Note.order_id == order.id)) for order in session.scalars(orders)) == 72


@case
def count_grouped(session):
    counts = session.execute(select(Order, func.count(Note.id)).outerjoin(Order.notes).group_by(Order.id))
    assert sum(total for _, total in counts) == 72


def check_names_after_commit(session):
    everyone = session.scalars(customers).all()
    session.commit()
    assert len({customer.name for customer in everyone}) == 8


@case
def expired_by_commit(session):
    """A commit expires every object, though nothing was written, and each is read again on its own."""
    check_names_after_commit(session)


@case
def not_expired_by_commit(session):
    session.expire_on_commit = False
    check_names_after_commit(session)


@case
async def awaited_collection(session):
    assert sum([len(await order.awaitable_attrs.notes) for order in await session.scalars(orders)]) == 72


@case
async def awaited_collection_selectinload(session):
    assert sum(len(order.notes) for order in await session.scalars(orders.options(selectinload(Order.notes)))) == 72


@case
async def gathered(session):
    async def name_of(customer_id):
        async with AsyncSession(session.bind) as own:
            return (await own.get(Customer, customer_id)).name

    names = await asyncio.gather(*(name_of(order.customer_id) for order in await session.scalars(orders)))
    assert len(set(names)) == 8


@case
async def gathered_in_one_query(session):
    ids = [order.customer_id for order in await session.scalars(orders)]
    assert len((await session.scalars(customers.where(Customer.id.in_(ids)))).all()) == 8
