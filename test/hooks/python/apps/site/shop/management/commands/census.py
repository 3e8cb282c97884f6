from django.core.management import BaseCommand

from ...models import Book


class Command(BaseCommand):
    def handle(self, **options):
        for book in Book.objects.all():
            self.stdout.write(book.author.name)  # at:census
