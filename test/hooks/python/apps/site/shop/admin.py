from django.contrib import admin

from .models import Book


@admin.register(Book)
class BookAdmin(admin.ModelAdmin):
    list_display = ["id", "author", "tag_count"]  # at:columns
    list_select_related = ["novel"]

    def tag_count(self, book):
        return book.tags.count()  # at:column-method
