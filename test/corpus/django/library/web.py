"""Requests whose SQL is tagged by sqlcommenter with the route and the caller's trace."""

import secrets

from django.http import JsonResponse
from django.test import Client
from django.urls import path
from harness import case
from opentelemetry import context, propagate

from .loops import author_names, books
from .models import Author


def continue_trace(get_response):
    def middleware(request):
        token = context.attach(propagate.extract(request.headers))
        try:
            return get_response(request)
        finally:
            context.detach(token)

    return middleware


def view(compute):
    return lambda request, **arguments: JsonResponse(compute(**arguments), safe=False)


urlpatterns = [
    path("shelf/<int:size>", view(lambda size: sorted(author_names(books[:size])))),
    path("joined/<int:size>", view(lambda size: sorted(author_names(books.select_related("author")[:size])))),
    path("books", view(lambda: list(books.values("id", "title", "author_id")[:12]))),
    path("authors/<int:pk>", view(lambda pk: Author.objects.get(pk=pk).name)),
]


def get(url):
    traceparent = f"00-{secrets.token_hex(16)}-{secrets.token_hex(8)}-01"
    return Client().get(url, headers={"traceparent": traceparent}).json()


@case
def tagged_loop():
    assert [len(get(url)) for url in ("/shelf/4", "/joined/9", "/shelf/6")] == [4, 9, 6]


@case
def tagged_select_related():
    assert [len(get(url)) for url in ("/joined/4", "/joined/9", "/joined/6")] == [4, 9, 6]


@case
def tagged_separate_requests():
    """The statements of an N+1, but each in a request of its own: only the trace ids tell."""
    assert len({get(f"/authors/{book['author_id']}") for book in get("/books")}) == 12
