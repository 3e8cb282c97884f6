from django.contrib.contenttypes.fields import GenericForeignKey, GenericRelation
from django.contrib.contenttypes.models import ContentType
from django.db import models


class Author(models.Model):
    name = models.TextField(db_column="full_name")


class Tag(models.Model):
    class Meta:
        ordering = ["-pk"]


class Note(models.Model):
    content_type = models.ForeignKey(ContentType, models.CASCADE, related_name="+")
    object_id = models.IntegerField()
    subject = GenericForeignKey()


class Book(models.Model):
    author = models.ForeignKey(Author, models.CASCADE)
    tags = models.ManyToManyField(Tag, related_name="books")
    notes = GenericRelation(Note)


class Novel(Book):
    plot = models.TextField()


class Bestseller(Book):
    class Meta:
        proxy = True
