"""Loops over what the catalog must get right: partitions, views, namesakes in two schemas, and DDL in mid-run."""

from uuid import UUID

from harness import case
from sqlalchemy import select, text
from sqlalchemy.orm import DeclarativeBase, Mapped, Session, joinedload, mapped_column

from .loops import check_customers, customers, orders
from .models import Base, Customer, Order


class Extra(DeclarativeBase):
    """Mappings of relations that plain SQL creates."""


class Visit(Extra):
    __tablename__ = "visits"
    customer_id: Mapped[UUID] = mapped_column(primary_key=True)
    year: Mapped[int] = mapped_column(primary_key=True)


class OrderCount(Extra):
    __tablename__ = "order_counts"
    customer_id: Mapped[UUID] = mapped_column(primary_key=True)
    total: Mapped[int]


def migrate(session, *statements):
    for statement in statements:
        session.execute(text(statement))
    session.commit()


def create_visits(session):
    migrate(
        session,
        """CREATE TABLE visits (customer_id uuid REFERENCES customers, year int, PRIMARY KEY (customer_id, year))
           PARTITION BY LIST (year)""",
        *(f"CREATE TABLE visits_{year} PARTITION OF visits FOR VALUES IN ({year})" for year in (2024, 2025)),
        "INSERT INTO visits SELECT id, generate_series(2024, 2025) FROM customers",
    )


def create_order_counts(session):
    migrate(session, "CREATE VIEW order_counts AS SELECT customer_id, count(*) AS total FROM orders GROUP BY 1")


@case
def partitioned_table(session):
    create_visits(session)
    for customer in session.scalars(customers):
        assert len(session.scalars(select(Visit).filter_by(customer_id=customer.id)).all()) == 2


@case
def partitioned_table_in_one_query(session):
    create_visits(session)
    ids = [customer.id for customer in session.scalars(customers)]
    assert len(session.scalars(select(Visit).where(Visit.customer_id.in_(ids))).all()) == 16


@case
def view(session):
    create_order_counts(session)
    assert sum(session.get(OrderCount, customer.id).total for customer in session.scalars(customers)) == 8


@case
def view_joined(session):
    create_order_counts(session)
    rows = session.execute(select(Customer, OrderCount).join(OrderCount, OrderCount.customer_id == Customer.id))
    assert sum(count.total for _, count in rows) == 8


def archive_session(session):
    """A session on the schema `archive`, which gets the same tables and the first 5 orders."""
    migrate(session, "CREATE SCHEMA archive")
    engine = session.get_bind().execution_options(schema_translate_map={None: "archive"})
    Base.metadata.create_all(engine)
    migrate(
        session,
        "INSERT INTO archive.customers SELECT * FROM customers",
        "INSERT INTO archive.coupons SELECT * FROM coupons",
        "INSERT INTO archive.orders SELECT * FROM orders WHERE number < 5",
    )
    return Session(engine)


@case
def two_schemas(session):
    """The same ids in both schemas: neither loop fetches what the other loaded."""
    with archive_session(session) as archive:
        check_customers(session, orders)
        assert len({order.customer.name for order in archive.scalars(orders)}) == 5


@case
def two_schemas_joinedload(session):
    with archive_session(session) as archive:
        query = orders.options(joinedload(Order.customer))
        check_customers(session, query)
        assert len({order.customer.name for order in archive.scalars(query)}) == 5


@case
def search_path(session):
    archive_session(session).close()
    session.execute(text("SET search_path TO archive, public"))
    assert len({order.customer.name for order in session.scalars(orders)}) == 5


@case
def key_changed_in_mid_run(session):
    """Once `code` is the primary key, the loop over coupons is a plain N+1."""
    assert len(session.scalars(orders).all()) == 8
    migrate(session, "ALTER TABLE coupons DROP CONSTRAINT coupons_pkey, ADD PRIMARY KEY (code)")
    assert sum(order.coupon.percent for order in session.scalars(orders)) == 100
