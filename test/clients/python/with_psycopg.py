import logging
import os
import threading

import psycopg

# Whether it warns of an aborted pipeline depends on when the error arrives, with or without a proxy.
logging.getLogger("psycopg").setLevel(logging.ERROR)

with psycopg.connect(
    os.environ["DATABASE_URL"],
    autocommit=True,
    client_encoding="LATIN1",
    max_protocol_version=os.environ["PROTOCOL"],
) as db:
    print(db.pgconn.full_protocol_version)

    # From its sixth run a statement is prepared.
    for author, publisher in db.execute("SELECT author_id, publisher_id FROM books ORDER BY id").fetchall():
        print(db.execute("SELECT name FROM authors WHERE id = %b", [author]).fetchall())
        print(db.execute("SELECT name FROM publishers WHERE id = %t", [publisher]).fetchall())

    for binary in (False, True, False):
        print(db.execute("SELECT %s::int + 199, %s::text", [1, "é"], prepare=True, binary=binary).fetchall())

    db.cursor().executemany("INSERT INTO notes VALUES (%s, %s)", [(1, "one"), (2, None)])
    try:
        with db.pipeline():
            db.execute("SELECT count(*) FROM notes")
            db.execute("INSERT INTO notes (id) VALUES (%s)", [1])
            db.execute("DELETE FROM notes")
    except psycopg.Error as error:
        print(error.sqlstate)

    with db.cursor().copy("COPY notes FROM STDIN (FORMAT binary)") as copy:
        copy.set_types(["int4", "text"])
        copy.write_row((3, "três"))
    # Opening a named cursor ends in Describe and Sync.
    with db.transaction(), db.cursor("named", binary=True) as cursor:
        print(cursor.execute("SELECT * FROM notes ORDER BY id").fetchmany(5))
    print(list(db.cursor().stream("SELECT title FROM books ORDER BY title")))
    print(psycopg.ClientCursor(db).execute("SELECT lower(%s)", ["O'É"]).fetchall())

    cancel = threading.Thread(target=db.cancel_safe)
    db.add_notice_handler(lambda _: cancel.start())
    try:
        db.execute("DO $$ BEGIN RAISE NOTICE 'asleep'; PERFORM pg_sleep(60); END $$")
    except psycopg.Error as error:
        print(error.sqlstate)
    cancel.join()
