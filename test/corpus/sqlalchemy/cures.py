"""Loops into which their cures are pasted (see ../cures.ts)."""

import asyncio
import inspect
import json

from harness import CASES, case, serve_cases
from shop import fixtures
from shop.models import Customer, Line, Note, Order, Product, Refund
from sqlalchemy import create_engine, delete, func, insert, make_url, select, update
from sqlalchemy.ext.asyncio import AsyncSession, create_async_engine
from sqlalchemy.orm import Session, joinedload, load_only

CASES["set-up"] = fixtures.load


def orders(session):
    return session.scalars(select(Order).order_by(Order.number)).all()


def notes(session):
    return sorted(map(tuple, session.execute(select(Order.number, Note.text).join(Order.notes))))


@case
def to_one(session):
    query = select(Order).where(Order.number > 0).order_by(Order.number.desc()).limit(6)
    # cure: to-one
    return [order.customer.name for order in session.scalars(query).all()]


@case
def composite_key(session):
    query = select(Refund).order_by(Refund.id)
    # cure: composite-key
    return [refund.line.sku for refund in session.scalars(query).all()]


@case
def natural_key(session):
    query = select(Order).order_by(Order.number)
    # cure: natural-key
    return [order.coupon.percent for order in session.scalars(query).all()]


@case
def nested(session):
    query = select(Customer).order_by(Customer.name)
    # cure: nested
    customers = session.scalars(query).all()
    return [sorted(note.text for order in customer.orders for note in order.notes) for customer in customers]


@case
def cartesian(session):
    query = select(Order).order_by(Order.number)
    # cure: cartesian
    query = query.options(joinedload(Order.lines), joinedload(Order.notes))
    # until here
    return [(len(order.lines), len(order.notes)) for order in session.scalars(query).unique()]


@case
def deferred(session):
    query = select(Order).options(load_only(Order.coupon_code)).order_by(Order.number)
    # cure: deferred
    return [order.number for order in session.scalars(query).all()]


@case
def expired(session):
    # cure: expired
    loaded = orders(session)
    session.commit()
    return [order.number for order in loaded]


@case
def exists(session):
    keys = [order.id for order in orders(session)]
    # cure: exists
    found = {key for key in keys if session.scalar(select(select(Refund).where(Refund.order_id == key).exists()))}
    # until here
    return [key in found for key in keys]


@case
def count(session):
    keys = [order.id for order in orders(session)]
    # cure: count
    counts = {key: session.scalar(select(func.count()).where(Line.order_id == key)) for key in keys}
    # until here
    return [counts.get(key, 0) for key in keys]


@case
def by_keys(session):
    keys = session.scalars(select(Product.sku)).all()
    # cure: by-keys
    rows = [session.get(Product, key) for key in keys]
    # until here
    return sorted(product.price for product in rows)


@case
def inserts(session):
    rows = [{"order_id": order.id, "text": "Packed"} for order in orders(session)]
    # cure: inserts
    for row in rows:
        session.execute(insert(Note).values(**row))
    # until here
    return notes(session)


@case
def updates(session):
    keys, text = [order.id for order in orders(session)[:7]], "Void"
    # cure: updates
    for key in keys:
        session.execute(update(Note).where(Note.order_id == key).values(text=text))
    # until here
    return notes(session)


@case
def deletes(session):
    keys = [order.id for order in orders(session)[:7]]
    # cure: deletes
    for key in keys:
        session.execute(delete(Note).where(Note.order_id == key))
    # until here
    return notes(session)


@case
def first_of_each(session):
    latest = select(Note.text).order_by(Note.id.desc()).limit(1)
    return [session.scalar(latest.where(Note.order_id == order.id)) for order in orders(session)]


@case
async def awaited_to_one(session):
    query = select(Order).order_by(Order.number)
    # cure: awaited-to-one
    return [(await order.awaitable_attrs.customer).name for order in await session.scalars(query)]


@case
async def awaited_expired(session):
    # cure: awaited-expired
    loaded = await session.run_sync(orders)
    await session.commit()
    return [await order.awaitable_attrs.number for order in loaded]


@case
async def awaited_exists(session):
    keys = [order.id for order in await session.run_sync(orders)]
    # cure: awaited-exists
    found = {key for key in keys if await session.scalar(select(select(Refund).where(Refund.order_id == key).exists()))}
    # until here
    return [key in found for key in keys]


@case
async def awaited_count(session):
    keys = [order.id for order in await session.run_sync(orders)]
    # cure: awaited-count
    counts = {key: await session.scalar(select(func.count()).where(Line.order_id == key)) for key in keys}
    # until here
    return [counts.get(key, 0) for key in keys]


@case
async def awaited_by_keys(session):
    keys = (await session.scalars(select(Product.sku))).all()
    # cure: awaited-by-keys
    rows = [await session.get(Product, key) for key in keys]
    # until here
    return sorted(product.price for product in rows)


@case
async def awaited_inserts(session):
    rows = [{"order_id": order.id, "text": "Packed"} for order in await session.run_sync(orders)]
    # cure: awaited-inserts
    for row in rows:
        await session.execute(insert(Note).values(**row))
    # until here
    return await session.run_sync(notes)


@case
async def awaited_updates(session):
    keys, text = [order.id for order in await session.run_sync(orders)][:7], "Void"
    # cure: awaited-updates
    for key in keys:
        await session.execute(update(Note).where(Note.order_id == key).values(text=text))
    # until here
    return await session.run_sync(notes)


@case
async def awaited_deletes(session):
    keys = [order.id for order in await session.run_sync(orders)][:7]
    # cure: awaited-deletes
    for key in keys:
        await session.execute(delete(Note).where(Note.order_id == key))
    # until here
    return await session.run_sync(notes)


@case
async def run_sync(async_session):
    def purge(session):
        keys = [order.id for order in orders(session)[:7]]
        # cure: run-sync
        for key in keys:
            session.execute(delete(Note).where(Note.order_id == key))
        # until here
        return notes(session)

    return await async_session.run_sync(purge)


async def run_async(function, url):
    engine = create_async_engine(make_url(url).set(drivername="postgresql+asyncpg"))
    async with AsyncSession(engine) as session:
        print("data:", json.dumps(await function(session)))
    await engine.dispose()


def run(function, url):
    if inspect.iscoroutinefunction(function):
        asyncio.run(run_async(function, url))
        return
    engine = create_engine(make_url(url).set(drivername="postgresql+psycopg"))
    with Session(engine) as session:
        print("data:", json.dumps(function(session)))
    engine.dispose()


serve_cases(run)
