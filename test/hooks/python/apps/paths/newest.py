"""Libraries that need a newer Python than the other tests run on: Django's own tasks, and graphql-core 3.3."""

import asyncio

import django
from django.conf import settings
from django.tasks import task
from graphql import build_schema, graphql
from service import send

settings.configure()
django.setup()


@task
def digest():
    send("in_task")


def rows():
    yield from send("lazily")


async def books(*_):
    return [{}, {}]  # at:books


def pages(*_):
    return rows()  # at:pages


schema = build_schema("type Query { books: [Book] } type Book { pages: [Int] }")
schema.type_map["Query"].fields["books"].resolve = books
schema.type_map["Book"].fields["pages"].resolve = pages
digest.enqueue()
print(asyncio.run(graphql(schema, "query Shelf { books { pages } }")).errors)
