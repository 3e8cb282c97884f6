"""psycopg2. Its cursor is a C type, whose methods are replaced in the type itself.

Subclasses of ours would change what `type()` says, and would miss a cursor that the app makes by calling its class.
"""

from __future__ import annotations

import gc
import sys
from _thread import RLock, get_ident
from functools import update_wrapper
from typing import TYPE_CHECKING
from weakref import ref

from .. import door
from ..process import step_aside
from .common import start
from .libpq_link import AT_REST, IDLE, Link
from .libpq_settings import changes, resolve

if TYPE_CHECKING:
    from collections.abc import Callable
    from types import ModuleType

    from ..shapes import Call
    from .shapes import Psycopg2Connection, Psycopg2Cursor

__tracebackhide__ = True

_STATEMENTS = ("execute", "executemany", "callproc", "copy_from", "copy_to", "copy_expert")


class _Session:
    def __init__(self, connection: Psycopg2Connection) -> None:
        key, sessions = id(connection), _sessions
        self._forget = ref(connection, lambda _: sessions.pop(key, None))
        # Threads may share a connection, and the driver's own lock is out of reach.
        self.lock = RLock()
        # Threads that have opened a large object in this transaction. Its messages pass no lock of ours.
        self.writers: set[int] = set()
        self._link: Link | None = None

    def announce(self, connection: Psycopg2Connection) -> None:
        status = None if connection.closed else connection.get_transaction_status()
        if status not in AT_REST:
            return
        if status == IDLE:
            self.writers.clear()
        if self._link is None:
            self._link = Link(connection.get_backend_pid())
            mark, info = connection.get_parameter_status("pgsleuth") or "", connection.info
            self._link.open(mark.encode(), connection.fileno(), info.ssl_in_use, info.host, info.port)
        if self._link.channel and not (self.writers and self.writers != {get_ident()}):
            self._link.channel.announce()


_sessions: dict[int, _Session] = {}


def _session(connection: Psycopg2Connection) -> _Session:
    return _sessions.get(id(connection)) or _sessions.setdefault(id(connection), _Session(connection))


def _statement(original: Call) -> object:
    def method(self: Psycopg2Cursor, /, *args: object, **kwargs: object) -> object:
        connection = getattr(self, "connection", None)
        if connection is None:
            return original(self, *args, **kwargs)
        session = _session(connection)
        with session.lock:
            try:
                session.announce(connection)
            except RecursionError:
                pass
            except Exception as error:
                step_aside("psycopg2", error)
            return original(self, *args, **kwargs)

    return update_wrapper(method, original)


def _large_object(original: Call) -> object:
    def lobject(self: Psycopg2Connection, /, *args: object, **kwargs: object) -> object:
        session = _session(self)
        with session.lock:
            session.writers.add(get_ident())
            return original(self, *args, **kwargs)

    return update_wrapper(lobject, original)


def _replace(cls: type, name: str, wrap: Callable[[Call], object]) -> None:
    """A C type refuses `setattr`. Its dictionary can be changed safely now, before any code has looked into it."""
    (methods,) = gc.get_referents(cls.__dict__)
    methods[name] = wrap(methods[name])
    (getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache)()


def _lead(psycopg2: ModuleType) -> None:
    original: Call = psycopg2._connect

    def connect(dsn: str, *args: object, **kwargs: object) -> object:
        try:
            settings = resolve(psycopg2.extensions.parse_dsn(dsn), original)
        except Exception:
            settings = None  # It is refused, or the driver will say what is wrong with it.
        way = door.ask(settings) if settings else None
        if settings and way:
            try:
                return original(psycopg2.extensions.make_dsn(dsn, **changes(settings, way)), *args, **kwargs)
            except psycopg2.Error:
                door.failed(settings)
        return original(dsn, *args, **kwargs)

    vars(psycopg2)["_connect"] = connect


def install(psycopg2: ModuleType) -> None:
    if not start(psycopg2, ("2",)):
        return
    for name in _STATEMENTS:
        _replace(psycopg2.extensions.cursor, name, _statement)
    _replace(psycopg2.extensions.connection, "lobject", _large_object)
    if door.is_open:
        _lead(psycopg2)
