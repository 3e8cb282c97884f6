"""The other rules: each fault, then its cure."""

from django.db.models import F
from harness import case

from .loops import author_names, authors, books
from .models import Author, Book, Job, Publisher


def country_names(some_authors):
    return {author.country.name for author in some_authors}


@case
def natural_key():
    assert len(country_names(authors.all())) == 4


@case
def natural_key_prefetch():
    assert len(country_names(authors.prefetch_related("country"))) == 4


@case
def natural_key_select_related():
    assert len(country_names(authors.select_related("country"))) == 4


@case
def natural_key_column():
    assert len({author.country_id for author in authors.all()}) == 4


@case
def already_loaded():
    sidebar = {author.name for author in authors.all()}
    assert author_names(books[:9]) < sidebar


@case
def already_loaded_by_id():
    by_id = Author.objects.in_bulk()
    assert len({by_id[book.author_id].name for book in books[:9]}) == 9


@case
def same_row():
    assert [book.publisher.name for book in books.filter(publisher_id=2)] == ["Press 1"] * 8


@case
def same_row_related_manager():
    assert [book.publisher.name for book in Publisher.objects.get(pk=2).books.all()] == ["Press 1"] * 8


@case
def key_only():
    assert len({Author.objects.values_list("id", flat=True).get(pk=book.author_id) for book in books[:7]}) == 7


@case
def key_only_column():
    assert len({book.author_id for book in books[:7]}) == 7


@case
def update_each():
    for book in books[:10]:
        book.price += 1
        book.save(update_fields=["price"])
    assert books.filter(price=11).count() == 10


@case
def update_in_bulk():
    page = list(books[:10])
    for book in page:
        book.price = F("price") + 1
    Book.objects.bulk_update(page, ["price"])
    assert books.filter(price=11).count() == 10


@case
def insert_each():
    for book in books[:10]:
        Job.objects.create(book=book)
    assert Job.objects.count() == 10


@case
def insert_in_bulk():
    Job.objects.bulk_create(Job(book=book) for book in books[:10])
    assert Job.objects.count() == 10
