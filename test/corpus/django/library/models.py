from django.db import models
from django.db.models import CASCADE, SET_NULL


class Country(models.Model):
    code = models.CharField(max_length=2, unique=True)
    name = models.TextField()


class Publisher(models.Model):
    name = models.TextField()


class Author(models.Model):
    name = models.TextField()
    email = models.EmailField(unique=True)
    country = models.ForeignKey(Country, CASCADE, to_field="code", related_name="authors")
    mentor = models.ForeignKey("self", SET_NULL, null=True, related_name="pupils")


class Profile(models.Model):
    author = models.OneToOneField(Author, CASCADE)
    bio = models.TextField()


class Tag(models.Model):
    name = models.TextField()


class Book(models.Model):
    title = models.TextField()
    blurb = models.TextField(default="")
    price = models.IntegerField(default=10)
    author = models.ForeignKey(Author, CASCADE, related_name="books")
    publisher = models.ForeignKey(Publisher, CASCADE, related_name="books")
    tags = models.ManyToManyField(Tag, related_name="books")


class Review(models.Model):
    book = models.ForeignKey(Book, CASCADE, related_name="reviews")
    stars = models.IntegerField()


class Job(models.Model):
    book = models.ForeignKey(Book, CASCADE)
    state = models.TextField(default="new")
