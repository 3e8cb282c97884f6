"""n-plus-one: each fault, then its cure."""

from django.db import transaction
from django.db.models import Count, Exists, OuterRef
from harness import case

from . import fixtures
from .models import Author, Book, Review

books = Book.objects.order_by("id")
authors = Author.objects.order_by("name")


def author_names(some_books):
    return {book.author.name for book in some_books}


@case
def to_one():
    assert len(author_names(books[:12])) == 12


@case
def to_one_select_related():
    assert len(author_names(books.select_related("author")[:12])) == 12


@case
def to_one_with_repeats():
    assert len(author_names(books.all())) == 12


@case
def to_one_prefetch():
    assert len(author_names(books.prefetch_related("author"))) == 12


@case
def loop_of_three():
    assert len(author_names(books[:3])) == 3


@case
def loop_of_two():
    assert len(author_names(books[:2])) == 2


@case
def collection():
    assert sum(len(author.books.all()) for author in authors.all()) == 24


@case
def collection_prefetch():
    assert sum(len(author.books.all()) for author in authors.prefetch_related("books")) == 24


@case
def count():
    assert sum(book.reviews.count() for book in books.all()) == 40


@case
def count_annotate():
    assert sum(book.total for book in books.annotate(total=Count("reviews"))) == 40


@case
def exists():
    assert sum(book.reviews.exists() for book in books.all()) == 20


@case
def exists_subquery():
    reviewed = Exists(Review.objects.filter(book=OuterRef("pk")))
    assert sum(book.reviewed for book in books.annotate(reviewed=reviewed)) == 20


@case
def many_to_many():
    assert sum(len(book.tags.all()) for book in books[:10]) == 20


@case
def many_to_many_prefetch():
    assert sum(len(book.tags.all()) for book in books.prefetch_related("tags")[:10]) == 20


def stars(some_authors):
    return sum(review.stars for a in some_authors for book in a.books.all() for review in book.reviews.all())


@case
def nested():
    assert stars(authors.all()) == 160


@case
def nested_prefetch():
    assert stars(authors.prefetch_related("books__reviews")) == 160


@case
def self_reference():
    assert len({author.mentor.name for author in authors.filter(mentor__isnull=False)}) == 4


@case
def self_reference_select_related():
    assert len({a.mentor.name for a in authors.filter(mentor__isnull=False).select_related("mentor")}) == 4


@case
def inverse_one_to_one():
    assert len({author.profile.bio for author in authors.all()}) == 12


@case
def inverse_one_to_one_select_related():
    assert len({author.profile.bio for author in authors.select_related("profile")}) == 12


@case
def deferred_field():
    assert len({book.blurb for book in books.only("title")[:8]}) == 8


@case
def deferred_field_included():
    assert len({book.blurb for book in books.only("title", "blurb")[:8]}) == 8


@case
def after_commit():
    with transaction.atomic():
        page = list(books[:6])
    assert len(author_names(page)) == 6


BASKET = (19, 4, 23, 8, 15, 2, 11, 21, 6, 17, 13)


@case
def ids_from_a_form():
    with transaction.atomic():
        assert sum(Book.objects.get(pk=pk).price for pk in BASKET) == 110


@case
def ids_from_a_form_in_bulk():
    with transaction.atomic():
        assert sum(book.price for book in Book.objects.in_bulk(BASKET).values()) == 110


def run_as_test_cases(page):
    """As under TestCase: nothing is committed, not even the tables, and each test rolls back to a savepoint."""
    with transaction.atomic():
        fixtures.create_schema()
        fixtures.load()
        for size in (5, 7):
            with transaction.atomic():
                assert len(author_names(page[:size])) == size
                transaction.set_rollback(True)
        transaction.set_rollback(True)


@case
@fixtures.own_schema
def in_test_transaction():
    run_as_test_cases(books)


@case
@fixtures.own_schema
def in_test_transaction_select_related():
    run_as_test_cases(books.select_related("author"))
