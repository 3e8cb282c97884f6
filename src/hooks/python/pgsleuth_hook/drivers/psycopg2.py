"""psycopg2. Its cursor is a C type, whose methods are replaced in the type itself.

Subclasses of ours would change what `type()` says, and would miss a cursor that the app makes by calling its class.
"""

from __future__ import annotations

import sys
from _thread import RLock, get_ident
from gc import get_referents
from typing import TYPE_CHECKING
from weakref import ref

from .. import door, handoffs  # noqa: F401
from ..library import Library
from ..patch import disguise, is_wrapper, replace_builtin
from ..process import step_aside
from .libpq_link import AT_REST, IDLE, Link
from .libpq_settings import changes, original_port, originals, resolve

if TYPE_CHECKING:
    from collections.abc import Callable
    from types import ModuleType

    from ..shapes import Call, Settings
    from .shapes import Descriptor, Psycopg2Connection, Psycopg2Cursor

__tracebackhide__ = True

PSYCOPG2 = Library("psycopg2", since="2.8", before="3")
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
        # The app's own connection string, if the connection was led through.
        self.dsn: str | None = None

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
            except Exception as error:
                step_aside("psycopg2", error)
            return original(self, *args, **kwargs)

    return disguise(method, original)


def _large_object(original: Call) -> object:
    def lobject(self: Psycopg2Connection, /, *args: object, **kwargs: object) -> object:
        session = _session(self)
        with session.lock:
            session.writers.add(get_ident())
            return original(self, *args, **kwargs)

    return disguise(lobject, original)


def _replace(cls: type, name: str, wrap: Callable[[Call], object]) -> None:
    """A C type refuses `setattr`. Its dictionary can be changed safely now, before any code has looked into it."""
    (methods,) = get_referents(cls.__dict__)
    if not is_wrapper(methods[name]):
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
                connection = original(psycopg2.extensions.make_dsn(dsn, **changes(settings, way)), *args, **kwargs)
                if isinstance(connection, psycopg2.extensions.connection):
                    has_password = "password" in psycopg2.extensions.parse_dsn(dsn)
                    _session(connection).dsn = (
                        psycopg2.extensions.make_dsn(dsn, password="xxx") if has_password else dsn
                    )
                return connection
            except psycopg2.Error:
                door.failed(settings)
        return original(dsn, *args, **kwargs)

    replace_builtin(psycopg2, "_connect", connect)


class _Attribute:
    """Stands in for a read-only attribute of a C type, and changes what it gives."""

    def __init__(self, original: Call, change: Call) -> None:
        self._original: Descriptor = original  # type: ignore[assignment]
        self._change = change

    def __get__(self, instance: object, cls: type | None = None) -> object:
        value = self._original.__get__(instance, cls)
        return value if instance is None else self._change(instance, value)

    def __set__(self, instance: object, value: object) -> None:
        self._original.__set__(instance, value)


def _own_parameters(found: Settings) -> Settings:
    own = originals(found.get("host"), found.get("port"))
    restored = {**found, **own, "sslmode": own["sslmode"] or "prefer"} if own else found
    return {name: value for name, value in restored.items() if value or name not in own}


def _report_originals(extensions: ModuleType) -> None:
    """A connection goes on naming the app's own server."""

    def attribute(cls: type, name: str, change: object) -> None:
        assert callable(change)
        _replace(cls, name, lambda original: disguise(_Attribute(original, change), original))

    def parameters(original: Call) -> object:
        return disguise(lambda self: _own_parameters(original(self)), original)  # type: ignore[arg-type]

    attribute(extensions.ConnectionInfo, "port", lambda info, port: port and original_port(info.host, port))
    attribute(extensions.ConnectionInfo, "dsn_parameters", lambda _, found: _own_parameters(found))
    attribute(extensions.connection, "dsn", lambda connection, dsn: _session(connection).dsn or dsn)
    _replace(extensions.connection, "get_dsn_parameters", parameters)


@PSYCOPG2.patches("psycopg2")
def _install(psycopg2: ModuleType) -> None:
    for name in _STATEMENTS:
        _replace(psycopg2.extensions.cursor, name, _statement)
    _replace(psycopg2.extensions.connection, "lobject", _large_object)
    if door.is_open:
        _lead(psycopg2)
        _report_originals(psycopg2.extensions)
