from urllib.request import ProxyHandler, build_opener

from django.test import LiveServerTestCase, TestCase

from .models import Author, Book
from .views import say


def stock():
    for name in ("Ann", "Bo", "Cy", "Di"):
        Book.objects.create(author=Author.objects.create(name=name))


class Pages(TestCase):
    @classmethod
    def setUpTestData(cls):
        say("class data")
        stock()

    def test_shelf(self):
        with self.assertNumQueries(6):
            self.client.get("/shop/shelf/4?secret=hunter2")

    def test_template(self):
        self.assertContains(self.client.get("/shop/page"), "Di")

    def test_serializers(self):
        self.assertEqual(self.client.get("/api/books").json(), self.client.get("/api/others").json())

    def test_streamed(self):
        self.assertEqual(b"".join(self.client.get("/streamed")), b"AnnBoCyDi")

    async def test_awaited(self):
        self.assertContains(await self.async_client.get("/awaited"), "Di")


class Live(LiveServerTestCase):
    def test_live(self):
        stock()
        with build_opener(ProxyHandler({})).open(f"{self.live_server_url}/shop/shelf/3") as response:
            self.assertIn(b"Cy", response.read())
