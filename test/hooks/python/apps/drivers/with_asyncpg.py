"""Prints what asyncpg does, which the hook must not change, under asyncio's loop and under uvloop."""

import asyncio
import os
import sys

import asyncpg
import uvloop

URL = os.environ["APP_URL"]


async def main():
    conn = await asyncpg.connect(URL)
    print(await conn.fetch("select 'at:plain', $1::int", 1))
    print(await conn.execute("select 'at:simple'"))
    statement = await conn.prepare("select $1::text")
    print(await statement.fetchval("at:prepared"))
    await conn.execute("create temp table t (n int primary key)")

    async def rows():
        for number in range(20000):
            if number == 10000:
                print(await asyncio.gather(conn.execute("select 1"), return_exceptions=True))
            yield [number]

    print(await conn.copy_records_to_table("t", records=rows()))
    await conn.executemany("insert into t values ($1)", [[-1], [-2]])
    async with conn.transaction():
        print([row async for row in conn.cursor("select 'at:cursor', sum(n) from t")])
    for failing in (conn.execute("insert into t values (1)"), conn.execute("select pg_sleep(30)", timeout=0.1)):
        print(await asyncio.gather(failing, return_exceptions=True))
    print(await conn.fetchval("select 'at:cancelled'"))
    await conn.close()

    async with asyncpg.create_pool(URL, min_size=1, max_size=2) as pool:
        print(await asyncio.gather(*[pool.fetchval("select 'at:gathered', $1::int", n) for n in range(5)]))


asyncio.run(main())
uvloop.run(main())
sys.exit(3)
