import click
from celery import Celery
from database import connect, send
from flask import Flask
from graphql import build_schema, graphql_sync

connection = connect()
web = Flask("units")
queue = Celery("units")
schema = build_schema("type Query { feed(word: String): Int, broken: Int }")


@web.get("/books/<id>")
def book(id):
    send(connection, "in_request")
    return ""


@web.get("/missing")
def missing():
    send(connection, "in_missing")
    return "", 404


@web.get("/broken")
def broken():
    send(connection, "in_broken")
    raise LookupError


@web.get("/idle")
def idle():
    return ""


@web.get("/moved")
def moved():
    return "", 302


@queue.task
def digest(word):
    send(connection, "in_job")


@queue.task
def broken_job():
    send(connection, "in_broken_job")
    raise LookupError


@click.command()
def export():
    send(connection, "in_command")
    digest.apply(["hush"])  # starts
    send(connection, "after_job")


def feed(info, word):
    send(connection, "in_graphql")


def broken_field(info):
    send(connection, "in_broken_graphql")
    raise LookupError


for path in ("/books/hush?token=hush", "/books/hush?token=hush", "/missing", "/broken", "/idle", "/moved"):
    web.test_client().get(path, headers={"X-Token": "hush"})  # starts
for _ in range(2):
    digest.apply(["hush"])  # starts
broken_job.apply()  # starts
export([], standalone_mode=False)  # starts
root = {"feed": feed, "broken": broken_field}
graphql_sync(schema, "query Feed($word: String) { feed(word: $word) }", root, None, {"word": "hush"})  # starts
graphql_sync(schema, "query Broken { broken }", root)  # starts
send(connection, "afterwards")
