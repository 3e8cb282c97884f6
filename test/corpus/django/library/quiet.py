"""Traffic that repeats itself and wastes nothing."""

import io
import json
import time

from django.contrib.auth import authenticate
from django.contrib.auth.models import User
from django.contrib.contenttypes.models import ContentType
from django.core import serializers
from django.core.management import call_command
from django.core.paginator import Paginator
from django.db import connection, transaction
from harness import case

from . import fixtures
from .loops import BASKET, authors, books
from .models import Author, Book, Country, Job, Publisher, Review


@case
def prefetch_in_chunks():
    assert sum(len(book.reviews.all()) for book in books.prefetch_related("reviews").iterator(chunk_size=5)) == 40


@case
def subselect():
    assert len(Review.objects.filter(book__in=books.filter(publisher_id=1))) == 14


@case
def join_that_filters():
    assert len(authors.filter(country__name="frfr")) == 3
    assert len(books.filter(author__name="Author 3", tags__name__startswith="tag", reviews__stars=5).distinct()) == 2


@case
def anti_join():
    assert len(books.filter(reviews__isnull=True)) == 4


@case
def keyset_paging():
    seen, last = 0, 0
    while page := list(books.filter(id__gt=last)[:4]):
        seen, last = seen + len(page), page[-1].id
    assert seen == 24


@case
def offset_paging():
    assert sum(len(page) for page in Paginator(books.select_related("author"), 4)) == 24


@case
def polling():
    job = Job.objects.create(book_id=1)
    for _ in range(15):
        job.refresh_from_db()
        assert job.state == "new"
        time.sleep(0.02)


@case
def job_queue():
    Job.objects.bulk_create(Job(book_id=pk) for pk in BASKET)
    printed = []
    while True:
        with transaction.atomic():
            job = Job.objects.select_for_update(skip_locked=True).filter(state="new").order_by("id").first()
            if job is None:
                break
            printed.append(job.book.title)
            job.state = "done"
            job.save(update_fields=["state"])
    assert len(printed) == 11


@case
def for_update_rereads():
    for book in books[:6]:
        with transaction.atomic():
            assert Book.objects.select_for_update().get(pk=book.pk).price == book.price


@case
def reload_after_write():
    book = books.select_related("author").get(pk=5)
    for name in ("Ann", "Anna", "Anne", "Annie"):
        Author.objects.filter(pk=book.author_id).update(name=name)
        book.author.refresh_from_db()
        assert book.author.name == name


@case
def one_parent_one_collection():
    assert len(Author.objects.get(pk=3).books.all()) == 2


@case
def login_by_email():
    for n in (7, 2, 9, 2, 5):
        assert Author.objects.get(email=f"a{n}@example.com").profile.bio == f"On Author {n}"


@case
def separate_requests():
    for pk in BASKET:
        book = Book.objects.get(pk=pk)
        assert book.author.name and len(book.reviews.all()) == (2 if pk <= 20 else 0)


@case
@fixtures.own_schema
def migrations():
    ContentType.objects.clear_cache()
    call_command("migrate", run_syncdb=True, verbosity=0)
    for name in ("ann", "bob", "cy"):
        User.objects.create_user(name, password=name)
    for name in ("cy", "ann", "bob"):
        assert not authenticate(username=name, password=name).has_perm("library.add_book")


@case
def serialized_fixtures():
    """What `loaddata` does: for each object an UPDATE that misses, an INSERT, and its many-to-many rows."""
    fields = {"title": "New", "publisher": 1, "tags": [1, 2]}
    dump = [{"model": "library.book", "pk": 100 + n, "fields": {**fields, "author": n}} for n in range(1, 9)]
    with transaction.atomic():
        for entry in serializers.deserialize("json", json.dumps(dump)):
            entry.save()
        connection.check_constraints()
    assert books.count() == 32


@case
def factories():
    for n in range(12):
        country, _ = Country.objects.get_or_create(code="se", defaults={"name": "Sweden"})
        author = Author.objects.create(name="Made", email=f"made{n}@example.com", country=country)
        book = Book.objects.create(title="Made", author=author, publisher=Publisher.objects.create(name="Made"))
        book.tags.add(1, 2)
    assert books.filter(title="Made").count() == 12


@case
def sequence_calls():
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("CREATE SEQUENCE invoice_numbers")
        numbers = [cursor.execute("SELECT nextval(%s)", ["invoice_numbers"]).fetchone()[0] for _ in books[:12]]
    assert numbers == list(range(1, 13))


@case
def introspection():
    output = io.StringIO()
    call_command("inspectdb", stdout=output)
    assert "class LibraryBookTags" in output.getvalue()


@case
def health_checks():
    for _ in range(20):
        assert connection.is_usable() and Book.objects.exists()
        time.sleep(0.02)
