"""Traffic that repeats itself and wastes nothing."""

from harness import case
from sqlalchemy import MetaData, select
from sqlalchemy.orm import selectinload

from .loops import orders
from .models import Line, Order, Product, Refund


@case
def selectinload_in_chunks(session):
    query = orders.options(selectinload(Order.notes)).execution_options(yield_per=2)
    assert sum(len(order.notes) for order in session.scalars(query)) == 72


@case
def join_on_shared_reference(session):
    """Both columns refer to the primary key of orders."""
    pairs = session.execute(select(Refund, Line).join(Line, Line.order_id == Refund.order_id)).all()
    assert len(pairs) == 60


@case
def refresh_after_write(session):
    product = session.get(Product, "SKU-003")
    for price in (5, 6, 7, 8):
        product.price = Product.price + 1
        session.commit()
        assert product.price == price


@case
def reflection(session):
    metadata = MetaData()
    for name in ("refunds", "notes", "depots"):
        metadata.reflect(session.connection(), only=[name])
    assert len(metadata.tables) == 8
