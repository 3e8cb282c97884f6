from uuid import UUID, uuid4

from sqlalchemy import ForeignKey, ForeignKeyConstraint
from sqlalchemy.ext.asyncio import AsyncAttrs
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column, relationship


class Base(AsyncAttrs, DeclarativeBase):
    pass


class Customer(Base):
    __tablename__ = "customers"
    id: Mapped[UUID] = mapped_column(primary_key=True, default=uuid4)
    name: Mapped[str]
    region: Mapped[str]
    orders: Mapped[list["Order"]] = relationship(back_populates="customer")
    depots: Mapped[list["Depot"]] = relationship(primaryjoin="Customer.region == foreign(Depot.region)", viewonly=True)


class Depot(Base):
    __tablename__ = "depots"
    id: Mapped[int] = mapped_column(primary_key=True)
    region: Mapped[str]
    address: Mapped[str]


class Coupon(Base):
    __tablename__ = "coupons"
    id: Mapped[int] = mapped_column(primary_key=True)
    code: Mapped[str] = mapped_column(unique=True)
    percent: Mapped[int]


class Product(Base):
    __tablename__ = "products"
    sku: Mapped[str] = mapped_column(primary_key=True)
    price: Mapped[int]


class Order(Base):
    __tablename__ = "orders"
    id: Mapped[UUID] = mapped_column(primary_key=True, default=uuid4)
    number: Mapped[int]
    customer_id: Mapped[UUID] = mapped_column(ForeignKey("customers.id"))
    coupon_code: Mapped[str] = mapped_column(ForeignKey("coupons.code"))
    customer: Mapped[Customer] = relationship(back_populates="orders")
    coupon: Mapped[Coupon] = relationship()
    lines: Mapped[list["Line"]] = relationship()
    notes: Mapped[list["Note"]] = relationship()


class Line(Base):
    __tablename__ = "order_lines"
    order_id: Mapped[UUID] = mapped_column(ForeignKey("orders.id"), primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    sku: Mapped[str] = mapped_column(ForeignKey("products.sku"))
    product: Mapped[Product] = relationship()


class Note(Base):
    __tablename__ = "notes"
    id: Mapped[int] = mapped_column(primary_key=True)
    order_id: Mapped[UUID] = mapped_column(ForeignKey("orders.id"), index=True)
    text: Mapped[str]


class Refund(Base):
    __tablename__ = "refunds"
    __table_args__ = (ForeignKeyConstraint(["order_id", "position"], [Line.order_id, Line.position]),)
    id: Mapped[int] = mapped_column(primary_key=True)
    order_id: Mapped[UUID]
    position: Mapped[int]
    line: Mapped[Line] = relationship()
