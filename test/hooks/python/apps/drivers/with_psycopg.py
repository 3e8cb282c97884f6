"""Prints what psycopg 3 does, which the hook must not change."""

import asyncio
import os
import sys

import psycopg
import psycopg_pool
from psycopg.rows import dict_row

URL = os.environ["APP_URL"]

with psycopg.connect(URL, autocommit=True, row_factory=dict_row) as conn:
    for number in range(8):
        print(conn.execute("select 'at:prepared', %s::int as n", [number]).fetchall())
    print(conn.execute("select statement from pg_prepared_statements").fetchall())
    print(psycopg.ClientCursor(conn).execute("select 'at:client'").fetchall())
    print(list(conn.cursor().stream("select 'at:stream', generate_series(1, 3)")))

    conn.execute("create temp table t (n int primary key)")
    with conn.cursor().copy("copy t from stdin") as copy:
        for number in range(30000):
            copy.write_row([number])
    with conn.cursor().copy('copy (select sum(n) as "at:copy" from t) to stdout') as copy:
        print(list(copy.rows()))
    conn.cursor().executemany("insert into t values (%s)", [[-1], [-2]])
    with conn.transaction(), conn.cursor("named") as named:
        print(named.execute('select 1 as "at:named"').fetchall())

    with conn.pipeline():
        first = conn.execute("select 'at:piped-first'")
        second = conn.execute("select 'at:piped-second'")
        for _ in range(15):
            conn.execute("select %s::text", ["x" * 400_000])
            last = conn.execute("select count(*) from t")
    print(first.fetchall(), second.fetchall(), last.fetchall())
    try:
        with conn.pipeline():
            conn.execute("insert into t values (1)")
    except psycopg.Error as error:
        print(repr(error))

with psycopg_pool.ConnectionPool(URL, min_size=1, open=True) as pool, pool.connection() as pooled:
    print(pooled.execute("select 'at:pooled'").fetchall())


async def main():
    async with await psycopg.AsyncConnection.connect(URL, autocommit=True) as shared:
        one = asyncio.ensure_future(shared.execute("select 'at:task', pg_sleep(0.01)"))
        two = await shared.execute("select 'at:awaited'")
        print(await (await one).fetchall(), await two.fetchall())
        with psycopg.connect(URL) as blocking:
            await asyncio.get_running_loop().run_in_executor(None, blocking.execute, "select 'at:executor'")
        try:
            await asyncio.wait_for(shared.execute("select pg_sleep(30)"), 0.1)
        except asyncio.TimeoutError:
            print(await (await shared.execute("select 'at:cancelled'")).fetchall())


asyncio.run(main())
try:
    conn.execute("select 1")
except psycopg.Error as error:
    print(repr(error))
sys.exit(3)
