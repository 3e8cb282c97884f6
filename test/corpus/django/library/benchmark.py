"""A fixed workload for `npm run bench`. It is no test."""

import time

from django.db import transaction
from harness import case

from . import loops
from .models import Book, Review

WARM_UP_ROUNDS = 8
ROUNDS = 80


def one_round(number):
    loops.to_one_select_related()
    loops.nested_prefetch()
    loops.count_annotate()
    loops.to_one()
    loops.collection()
    with transaction.atomic():
        book = Book.objects.get(pk=number % 24 + 1)
        book.price += 1
        book.save(update_fields=["price"])
        Review.objects.create(book=book, stars=1).delete()


@case
def benchmark():
    for number in range(WARM_UP_ROUNDS):
        one_round(number)
    start = time.perf_counter()
    for number in range(ROUNDS):
        one_round(number)
    print(f"elapsed {(time.perf_counter() - start) * 1000:.1f}")
