import os

import psycopg
from flask import Flask

connection = psycopg.connect(os.environ["APP_URL"], autocommit=True)
web = Flask("shelf")
cached = []


def query(sql, *values):
    return connection.execute(sql, values).fetchall()


@web.get("/books")
def books():
    names = []
    for _, author_id in query("SELECT id, author_id FROM books"):
        names += query("SELECT name FROM authors WHERE id = %s", author_id)  # in books
    return names


@web.get("/featured")
def featured():
    if not cached:
        for _, author_id in query("SELECT id, author_id FROM books LIMIT 4"):
            cached.extend(query("SELECT name FROM authors WHERE id = %s", author_id))  # in featured
    return cached


web.run(host="127.0.0.1", port=int(os.environ["PORT"]))
