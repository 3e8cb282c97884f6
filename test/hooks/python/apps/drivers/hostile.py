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

    @app.get("/spawned")
    def spawned():
        gevent.spawn(psycopg2.connect(URL).cursor().execute, "select 'at:spawned'").get()
        return ""

    app.test_client().get("/spawned")
    jobs = [gevent.spawn(app.test_client().get, f"/{number}") for number in range(4)]
    print([job.get().json for job in jobs])


def mocked():
    """A test's mock of a standard function counts every call, and may have just one answer to give."""
    import socket
    from contextlib import ExitStack
    from unittest import mock

    import flask
    import psycopg
    import psycopg2

    app = flask.Flask("mocked")
    names = """builtins.open builtins.print socket.socket json.dumps json.loads os.getpid os.getcwd os.stat os.fstat
        os.listdir os.urandom os.fspath os.access os.open os.write os.path.exists os.path.isfile os.path.abspath
        os.path.join os.path.normpath os.path.dirname os.path.expanduser pwd.getpwuid select.poll re.search""".split()

    @app.get("/")
    def page():
        with ExitStack() as stack:
            patches = [mock.patch.object(__import__(owner, fromlist=["_"]), name) for owner, _, name in targets]
            mocks = [stack.enter_context(patch) for patch in patches]
            cursor = psycopg2.connect(URL).cursor()
            for each in (cursor, connection):
                each.execute("select 'mocked'")
        return [name for name, each in zip(names, mocks) if each.called]

    targets = [name.rpartition(".") for name in names]
    connection = psycopg.connect(URL)
    socket.setdefaulttimeout(0.001)
    print("called:", app.test_client().get("/").json)


def inspected():
    """What the hook has wrapped is of the same kind as before, and a connection names the app's own server."""
    import asyncio
    import inspect
    import pickle
    import sqlite3
    import subprocess

    import psycopg
    import psycopg2

    connections = (psycopg.Connection, psycopg.AsyncConnection)
    methods = [getattr(cls, name) for cls in connections for name in ("wait", "connect")]
    for each in (*methods, asyncio.BaseEventLoop.create_task, subprocess.Popen._execute_child, os.execv, os.system):
        print(each.__name__, inspect.iscoroutinefunction(each), list(inspect.signature(each).parameters))
    for each in (os.system, sqlite3.connect, psycopg.Connection.wait):
        print(pickle.loads(pickle.dumps(each)) is each, type("Holder", (), {"held": each})().held is each)
    url = URL.replace("127.0.0.1", "localhost").rpartition("/")[0] + "/postgres"
    old, new = psycopg2.connect(url), psycopg.connect(url)
    print(old.dsn, old.info.host, old.info.port, old.get_dsn_parameters(), old.info.dsn_parameters)
    print(new.info.host, new.info.port, {k: v for k, v in new.info.get_parameters().items() if k != "hostaddr"})
    ask(old, "select 'inspected'")


def daemon():
    """A daemon closes every descriptor, and the numbers go to its own files."""
    import tempfile

    import flask
    import psycopg

    client = flask.Flask("daemon").test_client()
    client.get("/")
    os.closerange(3, 64)
    files = [tempfile.TemporaryFile(buffering=0) for _ in range(8)]
    client.get("/")
    print([file.tell() for file in files], ask(psycopg.connect(URL), "select 'daemon'"))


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
