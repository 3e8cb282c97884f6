"""pg8000. It writes whole messages to a buffered file, so ours can go in the same buffer, also over TLS."""

from __future__ import annotations

from inspect import signature
from typing import TYPE_CHECKING

from .. import door, handoffs  # noqa: F401
from ..channel import Channel
from ..library import Library
from ..patch import replace
from ..process import step_aside

if TYPE_CHECKING:
    from types import ModuleType

    from ..shapes import Call, Settings
    from .shapes import Pg8000Connection

__tracebackhide__ = True

PG8000 = Library("pg8000", since="1.31", before="2")
_STATEMENTS = ("execute_simple", "execute_unnamed", "prepare_statement", "execute_named")


def _text(value: object) -> str:
    return value.decode() if isinstance(value, bytes) else str(value or "")


def _server(arguments: dict[str, object]) -> tuple[str, str]:
    if arguments["unix_sock"]:
        folder, _, port = _text(arguments["unix_sock"]).rpartition("/.s.PGSQL.")
        return folder, port
    return _text(arguments["host"]), _text(arguments["port"])


def _destination(arguments: dict[str, object]) -> Settings:
    host, port = _server(arguments)
    user, tls = _text(arguments["user"]), arguments["ssl_context"]
    settings = {"host": host, "port": port, "user": user, "dbname": _text(arguments["database"]) or user}
    if arguments.get("sock") or arguments["replication"] or not host:
        door.refuse(settings, "it has a socket of its own, or is for replication")
    if getattr(tls, "verify_mode", None):
        door.refuse(settings, "its certificates are in an SSLContext")
    return {**settings, "sslmode": "prefer" if tls is None else "require" if tls else "disable"}


def _connect(connect: Call, arguments: dict[str, object]) -> None:
    try:
        settings = _destination(arguments) if door.is_open else None
    except Exception:
        settings = None  # It is refused, or the driver will say what is wrong with it.
    way = door.ask({**settings, "password": _text(arguments["password"])}) if settings else None
    if settings and way:
        plain = {"unix_sock": None, "source_address": None, "ssl_context": False}
        try:
            connect(**{**arguments, **plain, "host": door.HOST, "port": way.port})
            return
        except Exception:
            door.failed(settings)
    connect(**arguments)


def _watch(cls: type, name: str) -> None:
    original: Call = getattr(cls, name)

    def method(self: Pg8000Connection, /, *args: object, **kwargs: object) -> object:
        channel = getattr(self, "_pgsleuth", None)
        if channel and self._sock is not None:
            channel.announce()
        return original(self, *args, **kwargs)

    replace(cls, name, method)


@PG8000.patches("pg8000.core")
def _install(module: ModuleType) -> None:
    cls = module.CoreConnection
    original: Call = cls.__init__
    parameters = signature(original)

    def init(self: Pg8000Connection, /, *args: object, **kwargs: object) -> None:
        bound = parameters.bind(self, *args, **kwargs)
        bound.apply_defaults()
        _connect(original, dict(bound.arguments))
        try:
            mark = self.parameter_statuses.get("pgsleuth")
            if mark and self._sock:
                self._pgsleuth = Channel(mark.encode(), self._usock, self._sock.write)
            else:
                door.unseen(*_server(dict(bound.arguments)))
        except Exception as error:
            step_aside("pg8000", error)

    for name in _STATEMENTS:
        _watch(cls, name)
    replace(cls, "__init__", init)
