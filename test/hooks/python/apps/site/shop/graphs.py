"""One schema in each library. Its lists are lazy querysets, and `author` has no resolver of the app's."""

from typing import List

import ariadne
import graphene
import strawberry
from asgiref.sync import sync_to_async

from . import models


@strawberry.type
class Writer:
    name: str


@strawberry.type
class Volume:
    author: Writer  # at:strawberry-field


@strawberry.type
class Root:
    @strawberry.field
    def books(self) -> List[Volume]:
        return models.Book.objects.all()  # at:strawberry-list

    @strawberry.field
    async def counts(self) -> List[int]:
        return [await sync_to_async(models.Tag.objects.count)() for _ in range(2)]  # at:strawberry-async


class Author(graphene.ObjectType):
    name = graphene.String()


class Book(graphene.ObjectType):
    author = graphene.Field(Author)  # at:graphene-field


class Query(graphene.ObjectType):
    all_books = graphene.List(Book)

    def resolve_all_books(root, info):
        return models.Book.objects.all()  # at:graphene-list


query, book = ariadne.QueryType(), ariadne.ObjectType("Book")


@query.field("books")
def books(*_):
    return models.Book.objects.all()  # at:ariadne-list


@book.field("tags")
def tags(book, _):
    return book.tags.all()  # at:ariadne-field


TYPES = "type Query { books: [Book] } type Book { tags: [Tag] } type Tag { id: Int }"
with_strawberry = strawberry.Schema(Root)
with_graphene = graphene.Schema(Query)
with_ariadne = ariadne.make_executable_schema(TYPES, query, book)
