"""psycopg 3. Every exchange starts in the connection's `wait()`, which is called with the connection's lock held."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import door, handoffs  # noqa: F401
from ..library import Library
from ..patch import disguise, is_wrapper, replace
from ..process import step_aside
from .libpq_link import ACTIVE, AT_REST, Link
from .libpq_settings import changes, original_port, originals, resolve

if TYPE_CHECKING:
    from types import ModuleType

    from ..shapes import AsyncCall, Call, Settings
    from .shapes import Psycopg3Connection, Psycopg3Info

__tracebackhide__ = True

PSYCOPG = Library("psycopg", since="3.0", before="4")
_DEFAULTS = (("port", "5432"), ("sslmode", "prefer"))
# Arguments of `connect()` that are not libpq's.
_OWN = ("autocommit", "prepare_threshold", "context", "row_factory", "cursor_factory")
# The generators that send a statement while a pipeline is busy.
_SENDERS = ("_execute_gen", "_executemany_gen_pipeline")


def _announce(connection: Psycopg3Connection, generator: object) -> None:
    pgconn = connection.pgconn
    status = pgconn.transaction_status
    piped = status == ACTIVE and pgconn.pipeline_status and getattr(generator, "__name__", None) in _SENDERS
    if status not in AT_REST and not piped:
        return
    link: Link | None = getattr(connection, "_pgsleuth", None)
    if link is None or link.backend != pgconn.backend_pid:
        link = connection._pgsleuth = Link(pgconn.backend_pid)
        mark = pgconn.parameter_status(b"pgsleuth")
        link.open(mark, pgconn.socket, pgconn.ssl_in_use, pgconn.host.decode(), pgconn.port.decode() or 5432)
    if link.channel is None:
        return
    if not pgconn.pipeline_status:
        link.channel.announce()
    # libpq may hold half a message. And waiting for room here, with results unread, could wait for ever.
    elif pgconn.flush() == 0 and link.socket.has_room():
        link.channel.announce(brief=True)


def _watch(psycopg: ModuleType) -> None:
    blocking: Call = psycopg.Connection.wait
    awaiting: AsyncCall = psycopg.AsyncConnection.wait

    def announce(connection: Psycopg3Connection, generator: object) -> None:
        try:
            _announce(connection, generator)
        except psycopg.Error:
            pass  # The driver meets the same fault next.
        except Exception as error:
            step_aside("psycopg", error)

    def wait(self: Psycopg3Connection, gen: object, *args: object, **kwargs: object) -> object:
        announce(self, gen)
        return blocking(self, gen, *args, **kwargs)

    async def wait_async(self: Psycopg3Connection, gen: object, *args: object, **kwargs: object) -> object:
        announce(self, gen)
        return await awaiting(self, gen, *args, **kwargs)

    replace(psycopg.Connection, "wait", wait)
    replace(psycopg.AsyncConnection, "wait", wait_async)


def _report_originals(psycopg: ModuleType) -> None:
    """`connection.info` goes on naming the app's own server. Its `dsn` is made from its parameters."""
    cls = psycopg.ConnectionInfo
    get_port = cls.port.fget
    get_parameters = cls.get_parameters

    def port(self: Psycopg3Info) -> int:
        return original_port(self.host, get_port(self))

    def parameters(self: Psycopg3Info) -> Settings:
        found: Settings = get_parameters(self)
        own = originals(found.get("host"), found.get("port"))
        return {name: value for name, value in {**found, **own}.items() if name not in own or is_stated(name, value)}

    def is_stated(name: str, value: str) -> bool:
        return bool(value) and (name, value) not in _DEFAULTS

    cls.port = property(port, doc=cls.port.__doc__)
    replace(cls, "get_parameters", parameters)


def _lead(psycopg: ModuleType) -> None:
    blocking: Call = psycopg.Connection.connect.__func__
    awaiting: AsyncCall = psycopg.AsyncConnection.connect.__func__

    def probe(conninfo: str) -> None:
        raise ConnectionError(psycopg.pq.PGconn.connect_start(conninfo.encode()).error_message.decode())

    def destination(conninfo: object, kwargs: dict[str, object]) -> Settings | None:
        try:
            given = {name: value for name, value in kwargs.items() if name not in _OWN}
            return resolve(psycopg.conninfo.conninfo_to_dict(conninfo, **given), probe)
        except Exception:
            return None  # It is refused, or the driver will say what is wrong with it.

    def connect(cls: type, /, conninfo: object = "", **kwargs: object) -> object:
        settings = destination(conninfo, kwargs)
        way = door.ask(settings) if settings else None
        if settings and way:
            try:
                return blocking(cls, conninfo, **{**kwargs, **changes(settings, way)})
            except psycopg.Error:
                door.failed(settings)
        return blocking(cls, conninfo, **kwargs)

    async def connect_async(cls: type, /, conninfo: object = "", **kwargs: object) -> object:
        settings = destination(conninfo, kwargs)
        way = await door.ask_async(settings) if settings else None
        if settings and way:
            try:
                return await awaiting(cls, conninfo, **{**kwargs, **changes(settings, way)})
            except psycopg.Error:
                door.failed(settings)
        return await awaiting(cls, conninfo, **kwargs)

    disguise(connect, blocking)
    disguise(connect_async, awaiting)
    psycopg.Connection.connect = classmethod(connect)
    psycopg.AsyncConnection.connect = classmethod(connect_async)
    vars(psycopg)["connect"] = psycopg.Connection.connect


@PSYCOPG.patches("psycopg")
def _install(psycopg: ModuleType) -> None:
    _watch(psycopg)
    if door.is_open and not is_wrapper(psycopg.Connection.connect):
        _lead(psycopg)
        _report_originals(psycopg)
