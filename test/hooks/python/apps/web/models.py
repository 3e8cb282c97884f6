import os

from sqlalchemy import Column, ForeignKey, Table, create_engine, make_url
from sqlalchemy.orm import DeclarativeBase, Mapped, Session, mapped_column, relationship


def url(driver):
    return make_url(os.environ["APP_URL"]).set(drivername=f"postgresql+{driver}")


class Base(DeclarativeBase):
    pass


links = Table(
    "links",
    Base.metadata,
    Column("book_id", ForeignKey("books.id")),
    Column("tag_id", ForeignKey("tags.id")),
)


class Author(Base):
    __tablename__ = "authors"
    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str] = mapped_column("full_name")
    novels = relationship("Book", primaryjoin="and_(Author.id == Book.author_id, Book.kind == 'novel')", viewonly=True)


class Tag(Base):
    __tablename__ = "tags"
    id: Mapped[int] = mapped_column(primary_key=True)
    books = relationship("Book", secondary=links, viewonly=True, lazy="selectin")


class Book(Base):
    __tablename__ = "books"
    __mapper_args__ = {"polymorphic_on": "kind", "polymorphic_identity": "book"}
    id: Mapped[int] = mapped_column(primary_key=True)
    kind: Mapped[str]
    author_id: Mapped[int] = mapped_column(ForeignKey("authors.id"))
    author: Mapped[Author] = relationship(backref="books")
    tags = relationship(Tag, secondary=links)


class Novel(Book):
    __tablename__ = "novels"
    __mapper_args__ = {"polymorphic_identity": "novel"}
    id: Mapped[int] = mapped_column(ForeignKey("books.id"), primary_key=True)


engine = create_engine(url("psycopg2"))
Base.metadata.create_all(engine)
with Session(engine) as session, session.begin():
    session.add_all(Book(author=Author(name=name)) for name in ("Ann", "Bo", "Cy", "Di"))
