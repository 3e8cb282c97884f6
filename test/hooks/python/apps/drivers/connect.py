"""Connects with each driver, given a JSON object of libpq's settings, and prints the outcome."""

import asyncio
import json
import sys

import asyncpg
import psycopg
import psycopg2

SQL = "select current_database(), current_user, 'at:connected'"


def blocking(driver, settings):
    cursor = driver.connect(**settings).cursor()
    cursor.execute(SQL)
    return cursor.fetchone()


async def with_asyncpg(settings):
    names = {"dbname": "database", "sslmode": "ssl"}
    conn = await asyncpg.connect(**{names.get(name, name): value for name, value in settings.items()})
    row = await conn.fetchrow(SQL)
    await conn.close()
    return tuple(row)


for settings in map(json.loads, sys.argv[1:]):
    for driver in (psycopg2, psycopg, asyncpg):
        try:
            print(asyncio.run(with_asyncpg(settings)) if driver is asyncpg else blocking(driver, settings))
        except Exception as error:
            print(repr(error), repr(error.__context__))
