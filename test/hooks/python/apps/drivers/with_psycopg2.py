"""Prints what psycopg2 does, which the hook must not change. Each `'at:…'` statement is looked up by its line."""

import io
import os
import select
import sys
import threading

import psycopg2
import psycopg2.extras
import psycopg2.pool
from psycopg2 import extensions

URL = os.environ["APP_URL"]


class Connection(extensions.connection):
    pass


class Cursor(extensions.cursor):
    def execute(self, query, values=None):
        return super().execute(query, values)


conn = psycopg2.connect(URL)
cur = conn.cursor()
print(type(conn) is extensions.connection, type(cur) is extensions.cursor)
extensions.register_type(extensions.UNICODE, cur)
psycopg2.extras.register_uuid(conn_or_curs=conn)
cur.execute("select 'at:plain', %s", [extensions.quote_ident("a b", conn)])
print(cur.fetchall(), cur.query)

for factory in (psycopg2.extras.RealDictCursor, psycopg2.extras.NamedTupleCursor):
    with conn.cursor(cursor_factory=factory) as shaped:
        shaped.execute(query="select 'at:factory' as one")
        print(type(shaped) is factory, shaped.fetchall())
extensions.cursor(conn).execute("select 'at:constructed'")
with conn.cursor("named") as named:
    named.itersize = 2
    named.execute('select 1 as "at:named", generate_series(1, 5)')
    print(list(named))

for factory in (Connection, lambda dsn: Connection(dsn)):
    other = psycopg2.connect(URL, connection_factory=factory, cursor_factory=Cursor)
    other.cursor().execute("select 'within a subclass'")
    print(type(other) is Connection)
    other.close()

cur.execute("create temp table t (n int primary key)")
cur.copy_from(io.StringIO("".join(f"{n}\n" for n in range(20000))), "t")
out = io.StringIO()
cur.copy_expert('copy (select sum(n) as "at:copy" from t) to stdout', out)
cur.executemany("insert into t values (%s)", [(-1,), (-2,)])
print(out.getvalue(), cur.rowcount)
large = conn.lobject(mode="rwb")
print(large.write(b"x" * 300_000))
for sql in ("insert into t values (1)", "select 1"):
    try:
        cur.execute(sql)
    except psycopg2.Error as error:
        print(repr(error), error.__context__)
conn.rollback()


def share(number):
    for _ in range(10):
        mine = conn.cursor()
        mine.execute("select length(%s), 'at:shared'", ["x" * 200_000 * number])
        assert mine.fetchone()[0] == 200_000 * number


threads = [threading.Thread(target=share, args=[number]) for number in range(3)]
[thread.start() for thread in threads]
[thread.join() for thread in threads]

pool = psycopg2.pool.ThreadedConnectionPool(1, 2, URL)
pool.getconn().cursor().execute("select 'at:pooled'")
pool.closeall()


def wait(waiting):
    while waiting.poll() != extensions.POLL_OK:
        select.select([waiting], [], [], 0.01)


later = psycopg2.connect(URL, async_=True)
wait(later)
pending = later.cursor()
pending.execute("select 'at:async'")
wait(later)
print(pending.fetchall())

conn.close()
try:
    cur.execute("select 1")
except psycopg2.Error as error:
    print(repr(error))
sys.exit(3)
