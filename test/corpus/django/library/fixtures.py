from django.db import connection

from .models import Author, Book, Country, Job, Profile, Publisher, Review, Tag


def own_schema(function):
    """Marks a case that starts from an empty database."""
    function.own_schema = True
    return function


def create_schema():
    with connection.schema_editor() as editor:
        for model in (Country, Publisher, Author, Profile, Tag, Book, Review, Job):
            editor.create_model(model)


def load():
    """12 authors with 2 books each. Books 1 to 12 have 12 different authors, and books 1 to 20 have 2 reviews each."""
    countries = Country.objects.bulk_create(Country(code=code, name=code * 2) for code in ("de", "fr", "jp", "ng"))
    publishers = Publisher.objects.bulk_create(Publisher(name=f"Press {n}") for n in range(3))
    authors = Author.objects.bulk_create(
        Author(name=f"Author {n}", email=f"a{n}@example.com", country=countries[n % 4]) for n in range(12)
    )
    for pupil, mentor in zip(authors[8:], (2, 0, 5, 3)):
        pupil.mentor = authors[mentor]
    Author.objects.bulk_update(authors[8:], ["mentor"])
    Profile.objects.bulk_create(Profile(author=author, bio=f"On {author.name}") for author in reversed(authors))
    tags = Tag.objects.bulk_create(Tag(name=f"tag {n}") for n in range(5))
    books = Book.objects.bulk_create(
        Book(title=f"Book {n}", blurb=f"Blurb {n}", author=authors[n * 5 % 12], publisher=publishers[n % 3])
        for n in range(24)
    )
    Book.tags.through.objects.bulk_create(
        Book.tags.through(book=book, tag=tags[(n + step) % 5]) for n, book in enumerate(books) for step in (0, 2)
    )
    Review.objects.bulk_create(Review(book=book, stars=stars) for stars in (3, 5) for book in books[:20])
