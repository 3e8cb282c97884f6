from django.contrib.contenttypes.fields import GenericForeignKey
from django.contrib.contenttypes.models import ContentType
from django.db import models


class Country(models.Model):
    name = models.TextField()


class Author(models.Model):
    name = models.TextField()
    country = models.ForeignKey(Country, models.CASCADE)

    def shout(self):
        self.name += "!"


class Publisher(models.Model):
    name = models.TextField()


class Tag(models.Model):
    name = models.TextField()


class BookQuerySet(models.QuerySet):
    def cheap(self):
        return self.filter(price__lt=50)


class Book(models.Model):
    title = models.TextField()
    price = models.IntegerField()
    author = models.ForeignKey(Author, models.CASCADE, related_name="books")
    publisher = models.ForeignKey(Publisher, models.CASCADE, null=True)
    tags = models.ManyToManyField(Tag)

    objects = BookQuerySet.as_manager()


class Note(models.Model):
    subject_type = models.ForeignKey(ContentType, models.CASCADE)
    subject_id = models.IntegerField()
    subject = GenericForeignKey("subject_type", "subject_id")
