import asyncio
import os

import asyncpg


async def main():
    db = await asyncpg.connect(os.environ["DATABASE_URL"])
    # This connection parses each text anew, as the unnamed statement.
    uncached = await asyncpg.connect(os.environ["DATABASE_URL"], statement_cache_size=0)

    for author, publisher in await db.fetch("SELECT author_id, publisher_id FROM books ORDER BY id"):
        print(await db.fetch("SELECT name FROM authors WHERE id = $1", author))
        print(await uncached.fetch("SELECT name FROM publishers WHERE id = $1", publisher))

    await db.executemany("INSERT INTO notes VALUES ($1, $2)", [(1, "one"), (2, None)])
    try:
        await db.execute("INSERT INTO notes (id) VALUES ($1)", 1)
    except asyncpg.PostgresError as error:
        print(error.sqlstate)
    print(await db.copy_records_to_table("notes", records=[(3, "three")]))
    print(await db.fetch("SELECT * FROM notes WHERE id = ANY($1::int[]) ORDER BY id", [2, 3]))

    # This leaves its portal suspended.
    print(await db.fetchrow("SELECT id FROM books ORDER BY id DESC"))
    async with db.transaction():
        print([row async for row in db.cursor("SELECT title FROM books ORDER BY title", prefetch=3)])

    news = asyncio.Queue()
    await db.add_listener("news", lambda *notification: news.put_nowait(notification[-1]))
    await uncached.execute("NOTIFY news, 'while idle'")
    print(await news.get())
    await uncached.close()
    await db.close()


asyncio.run(main())
