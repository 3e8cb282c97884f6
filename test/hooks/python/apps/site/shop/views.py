from django.db import connection
from django.http import JsonResponse, StreamingHttpResponse
from django.shortcuts import render
from django.urls import include, path, re_path
from rest_framework import generics, serializers

from .models import Author, Book


def say(label):
    connection.cursor().execute("select %s", [label])


def middleware(get_response):
    def handle(request):
        connection.cursor().execute("select 'at:middleware'")
        return get_response(request)

    return handle


def shelf(request, size):
    books = Book.objects.order_by("id")[:size]
    return JsonResponse({"names": [book.author.name for book in books]})  # at:shelf


def page(request):
    return render(request, "books.html", {"books": Book.objects.all()})


async def awaited(request):
    names = []
    async for book in Book.objects.all():
        author = await Author.objects.aget(pk=book.author_id)  # at:aget
        names.append(author.name)
    return JsonResponse({"names": names})


def streamed(request):
    return StreamingHttpResponse(book.author.name for book in Book.objects.all())  # at:streamed


class BookSerializer(serializers.Serializer):
    author = serializers.CharField(source="author.name")  # at:field


class BookList(generics.ListAPIView):  # at:first-list
    queryset = Book.objects.all()
    serializer_class = BookSerializer


class OtherList(BookList):  # at:second-list
    pass


urlpatterns = [
    path("shop/", include([path("shelf/<int:size>", shelf), re_path(r"^page\d?$", page)])),
    path("awaited", awaited),
    path("streamed", streamed),
    path("api/books", BookList.as_view()),
    path("api/others", OtherList.as_view()),
]
