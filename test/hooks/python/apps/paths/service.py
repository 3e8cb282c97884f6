import os
import weakref

import psycopg

connection = psycopg.connect(os.environ["APP_URL"], autocommit=True)


def send(label):
    connection.execute(f"SELECT 1 AS {label}")
    return [1, 2]


def twice(label):
    for _ in range(2):
        send(label)


async def twice_async(label):
    twice(label)


class Thing:
    pass


def with_a_local():
    thing = Thing()
    send("lifetime")
    return weakref.ref(thing), sorted(locals())
