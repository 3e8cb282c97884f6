"""Loops into which their cures are pasted (see ../cures.ts)."""

import inspect
import json
from urllib.parse import unquote, urlsplit

import django
from asgiref.sync import async_to_sync
from django.conf import settings
from django.db import connection, transaction
from harness import case, serve_cases

settings.configure(
    DATABASES={"default": {"ENGINE": "django.db.backends.postgresql"}},
    DEFAULT_AUTO_FIELD="django.db.models.BigAutoField",
    INSTALLED_APPS=["library"],
)
django.setup()

from library import fixtures  # noqa: E402
from library.models import Author, Book, Job, Review  # noqa: E402


@case
def set_up():
    fixtures.create_schema()
    fixtures.load()


@case
def to_one():
    queryset = Book.objects.filter(id__gt=2).order_by("-title")[:9]
    # cure: to-one
    return [book.author.name for book in queryset]


@case
def natural_key():
    queryset = Author.objects.order_by("id")
    # cure: natural-key
    return [author.country.name for author in queryset]


@case
def inverse_one_to_one():
    queryset = Author.objects.order_by("id")
    # cure: inverse-one-to-one
    return [author.profile.bio for author in queryset]


@case
def nested():
    queryset = Author.objects.order_by("id")
    # cure: nested
    return [
        sorted((book.title, sorted(review.stars for review in book.reviews.all())) for book in author.books.all())
        for author in queryset
    ]


@case
def two_associations():
    queryset = Book.objects.order_by("id")[:12]
    # cure: two-associations
    return [(book.author.name, sorted(tag.name for tag in book.tags.all())) for book in queryset]


@case
def ordered():
    queryset = Book.objects.order_by("id")
    # cure: ordered
    prefetched = queryset._prefetch_related_lookups
    return [[r.stars for r in (b.reviews.all() if prefetched else b.reviews.order_by("-stars"))] for b in queryset]


@case
def count_many_to_many():
    queryset = Book.objects.all()
    # cure: count-many-to-many
    return sorted((b.id, b.tags_count if hasattr(b, "tags_count") else b.tags.count()) for b in queryset)


@case
def count_beside_a_join():
    queryset = Book.objects.filter(reviews__stars=5).order_by("-id")[:10]
    # cure: count-beside-a-join
    return [b.reviews_count if hasattr(b, "reviews_count") else b.reviews.count() for b in queryset]


@case
def exists():
    queryset = Book.objects.order_by("id")
    # cure: exists
    return [b.has_reviews if hasattr(b, "has_reviews") else b.reviews.exists() for b in queryset]


@case
def deferred():
    queryset = Book.objects.only("title").order_by("id")[:8]
    # cure: deferred
    return [book.blurb for book in queryset]


@case
def same_row():
    queryset = Book.objects.filter(publisher__name="Press 1").order_by("id")
    # cure: same-row
    return [book.publisher.name for book in queryset]


@case
def by_keys():
    keys = list(Book.objects.values_list("id", flat=True)[:9])
    # cure: by-keys
    rows = [Book.objects.get(id=key) for key in keys]
    # until here
    return sorted(book.title for book in rows)


@case
def insert():
    rows = [Job(book=book) for book in Book.objects.order_by("id")[:9]]
    # cure: insert
    for job in rows:
        job.save()
    # until here
    return list(Job.objects.order_by("id").values_list("book_id", "state"))


@case
def update():
    keys, blurb = [book.id for book in Book.objects.order_by("id")[:9]], "Sold out"
    # cure: update
    for key in keys:
        Book.objects.filter(id=key).update(blurb=blurb)
    # until here
    return list(Book.objects.order_by("id").values_list())


@case
def update_each():
    rows = list(Book.objects.order_by("id")[:9])
    for book in rows:
        book.price = 100 + book.id
    # cure: update-each
    for book in rows:
        book.save(update_fields=["price"])
    # until here
    return list(Book.objects.order_by("id").values_list())


@case
def delete():
    keys = [book.id for book in Book.objects.order_by("id")[:9]]
    # cure: delete
    for key in keys:
        Review.objects.filter(book_id=key).delete()
    # until here
    return list(Review.objects.order_by("id").values_list())


@case
def first_of_each():
    return [book.reviews.order_by("-stars", "id").first() is None for book in Book.objects.order_by("id")]


async def listed(queryset):
    return [row async for row in queryset]


@case
async def awaited_by_keys():
    keys = await listed(Book.objects.values_list("id", flat=True)[:9])
    # cure: awaited-by-keys
    rows = [await Book.objects.aget(id=key) for key in keys]
    # until here
    return sorted(book.title for book in rows)


@case
async def awaited_insert():
    rows = [Job(book=book) async for book in Book.objects.order_by("id")[:9]]
    # cure: awaited-insert
    for job in rows:
        await job.asave()
    # until here
    return await listed(Job.objects.order_by("id").values_list("book_id", "state"))


@case
async def awaited_update():
    keys, blurb = [book.id async for book in Book.objects.order_by("id")[:9]], "Sold out"
    # cure: awaited-update
    for key in keys:
        await Book.objects.filter(id=key).aupdate(blurb=blurb)
    # until here
    return await listed(Book.objects.order_by("id").values_list())


@case
async def awaited_update_each():
    rows = await listed(Book.objects.order_by("id")[:9])
    for book in rows:
        book.price = 100 + book.id
    # cure: awaited-update-each
    for book in rows:
        await book.asave(update_fields=["price"])
    # until here
    return await listed(Book.objects.order_by("id").values_list())


@case
async def awaited_delete():
    keys = [book.id async for book in Book.objects.order_by("id")[:9]]
    # cure: awaited-delete
    for key in keys:
        await Review.objects.filter(book_id=key).adelete()
    # until here
    return await listed(Review.objects.order_by("id").values_list())


def run(function, url):
    parts = urlsplit(url)
    login = {"USER": unquote(parts.username), "PASSWORD": unquote(parts.password or "")}
    connection.settings_dict.update(NAME=parts.path[1:], HOST=parts.hostname, PORT=parts.port, **login)
    with transaction.atomic():
        print("data:", json.dumps(async_to_sync(function)() if inspect.iscoroutinefunction(function) else function()))
        transaction.set_rollback(function is not set_up)


serve_cases(run)
