"""Surroundings in which a hook could do harm. The argument names one."""

import os
import sys

URL = os.environ["APP_URL"]


def ask(conn, sql):
    cursor = conn.cursor()
    cursor.execute(sql)
    return cursor.fetchone()


def fork():
    import psycopg
    import psycopg2

    for driver in (psycopg, psycopg2):
        conn = driver.connect(URL)
        print(ask(conn, "select 'parent'"), flush=True)
        if os.fork() == 0:
            print(ask(driver.connect(URL), "select 'child'"), flush=True)
            os._exit(0)
        os.wait()
        print(ask(conn, "select 'parent'"), flush=True)


def green():
    from gevent import monkey

    monkey.patch_all()
    import flask
    import gevent
    import psycopg
    import psycopg2
    from gevent.select import select
    from psycopg2 import extensions

    def wait(conn):
        while conn.poll() != extensions.POLL_OK:
            select([conn], [], [], 0.005)

    extensions.set_wait_callback(wait)
    app = flask.Flask("green")

    @app.get("/<int:number>")
    def page(number):
        conn = (psycopg, psycopg2)[number % 2].connect(URL)
        return [ask(conn, f"select 'green {number}', pg_sleep(0.01)")[0] for _ in range(2)]

    jobs = [gevent.spawn(app.test_client().get, f"/{number}") for number in range(4)]
    print([job.get().json for job in jobs])


def mocked():
    import socket
    from unittest import mock

    import psycopg
    import psycopg2

    socket.setdefaulttimeout(0.001)
    with mock.patch("socket.socket") as sockets, mock.patch("json.dumps") as dumps, mock.patch(
        "builtins.open"
    ) as files:
        for driver in (psycopg, psycopg2):
            print(ask(driver.connect(URL), "select 'mocked'"))
    print(sockets.called, dumps.called, files.called)


def cut_off():
    """The connection's other end goes, and the default action of SIGPIPE would end the process."""
    import asyncio
    import signal

    import asyncpg
    import psycopg
    import psycopg2

    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    loop = asyncio.new_event_loop()
    blocking = [driver.connect(URL) for driver in (psycopg, psycopg2)]
    awaiting = loop.run_until_complete(asyncpg.connect(URL))
    for conn in blocking:
        ask(conn, "select 1")
    print("connected", flush=True)
    input()
    for _ in range(2):
        for conn in [*blocking, awaiting]:
            try:
                loop.run_until_complete(conn.execute("select 2")) if conn is awaiting else ask(conn, "select 2")
            except Exception as error:
                print(type(error).__name__)


globals()[sys.argv[1]]()
