"""Goes through the parts of Django and its libraries that read rows in their own code."""

import asyncio
import os

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tour_settings"
django.setup()

import ariadne
import factory
from django.contrib import admin
from django.contrib.auth.models import User
from django.core.management import call_command
from django.db import connection
from django.test import Client
from django.urls import include, path, re_path
from model_bakery import baker
from rest_framework import routers, serializers, viewsets
from shop import graphs
from shop.models import Author, Book, Tag
from shop.views import say, shelf


class AuthorFactory(factory.django.DjangoModelFactory):
    class Meta:
        model = Author


class BookSerializer(serializers.ModelSerializer):
    writer = serializers.CharField(source="author.name")  # at:declared
    count = serializers.SerializerMethodField()

    class Meta:
        model = Book
        fields = ["writer", "count", "tags"]

    def get_count(self, book):
        return book.notes.count()  # at:method


class Books(viewsets.ReadOnlyModelViewSet):  # at:viewset
    queryset = Book.objects.all()
    serializer_class = BookSerializer


def timer(execute, *arguments):
    return execute(*arguments)


router = routers.DefaultRouter()
router.register("books", Books)
urlpatterns = [
    path("admin/", admin.site.urls),
    path("v1.0/", include(router.urls)),
    re_path(r"^old/(?:page/(?P<size>\d{1,3})/)?([a-z]+)/.*\.html$", lambda request, size: shelf(request, 1)),
]

call_command("migrate", verbosity=0)
for author in AuthorFactory.create_batch(3):  # at:factory
    baker.make(Book, author=author)  # at:bakery
client = Client()
client.force_login(User.objects.create_superuser("owner"))
pages = ["/v1.0/books/", "/v1.0/books/1.json", "/v1.0/books/9/", "/old/page/2/a/b.html", "/admin/shop/book/"]
print(*[client.get(page).status_code for page in pages])
call_command("census")
with connection.execute_wrapper(timer):
    Tag.objects.exists()  # at:wrapped
    say("bare")  # at:bare
print(graphs.with_strawberry.execute_sync("query Shelf { books { author { name } } }").errors)
print(asyncio.run(graphs.with_strawberry.execute("query Counts { counts }")).errors)
print(graphs.with_graphene.execute("{ mine: allBooks { author { name } } }").errors)
print(ariadne.graphql_sync(graphs.with_ariadne, {"query": "query Tagged { books { tags { id } } }"})[1].get("errors"))
