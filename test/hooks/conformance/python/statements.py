import os

from database import connect, send
from dispatcher import dispatch
from sqlalchemy import create_engine, select
from sqlalchemy.orm import DeclarativeBase, Mapped, Session, mapped_column


class Base(DeclarativeBase):
    pass


class Book(Base):
    __tablename__ = "books"
    id: Mapped[int] = mapped_column(primary_key=True)
    title: Mapped[str]


def inner():
    send(connection, "plain")


def outer():
    inner()


def descend(depth):
    return descend(depth - 1) if depth else send(connection, "in_depth")


connection = connect()
outer()
connection.execute("SELECT %s::text AS with_value", ["hush"])
for _ in range(3):
    send(connection, "in_loop")
list(map(lambda _: send(connection, "in_iterator"), range(3)))  # noqa: C417
dispatch(lambda: send(connection, "in_callback"))
descend(40)
send(connect(), "second")
with Session(create_engine(os.environ["APP_URL"].replace("postgres:", "postgresql+psycopg:", 1))) as session:
    session.execute(select(Book.title.label("by_orm"))).all()
send(connection, "after_orm")
