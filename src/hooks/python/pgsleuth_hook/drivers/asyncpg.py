"""asyncpg. It hands whole messages to its transport, under any event loop, so ours can go between them."""

from __future__ import annotations

import os
from inspect import isawaitable
from typing import TYPE_CHECKING
from urllib.parse import parse_qsl, urlsplit

from .. import door, handoffs  # noqa: F401
from ..channel import Channel
from ..library import Library
from ..patch import replace
from ..process import step_aside
from .borrowed import CORKS, Borrowed
from .libpq_settings import VARIABLES, for_door

if TYPE_CHECKING:
    from asyncio import Transport
    from types import ModuleType

    from ..shapes import AsyncCall, Call, Settings
    from .shapes import AsyncpgConnection, AsyncpgProtocol

__tracebackhide__ = True

ASYNCPG = Library("asyncpg", since="0.21", before="2")
_STATEMENTS = ("prepare", "bind_execute", "bind_execute_many", "bind", "execute", "query", "copy_in", "copy_out")
# Arguments of `_connect()` that say nothing of the destination.
_OWN = ("loop", "connection_class", "record_class")


class Session:
    def __init__(self, mark: str, transport: Transport) -> None:
        self.transport = transport
        borrowed = Borrowed(transport.get_extra_info("socket").fileno())
        self.channel = Channel(mark.encode(), borrowed, self._write)
        plain = CORKS and transport.get_extra_info("ssl_object") is None
        self._socket = borrowed if plain else None
        # Operations under way, of which one may be a COPY.
        self.busy = 0

    def _write(self, data: bytes) -> None:
        """The transport would send it in a packet of its own, so it takes only what the socket cannot take now."""
        if self._socket and not self.transport.get_write_buffer_size():
            data = data[self._socket.offer(data) :]
        if data:
            self.transport.write(data)


def _address(address: str | tuple[str, int]) -> tuple[str, str]:
    if isinstance(address, str):
        folder, _, port = address.rpartition("/.s.PGSQL.")
        return folder, port
    return address[0], str(address[1])


def _watch_connections(cls: type) -> None:
    original: Call = vars(cls)["__init__"]

    def init(self: AsyncpgConnection, /, *args: object, **kwargs: object) -> None:
        original(self, *args, **kwargs)
        try:
            mark = getattr(self._protocol.get_settings(), "pgsleuth", None)
            if isinstance(mark, str):
                self._protocol._pgsleuth = Session(mark, self._transport)
            else:
                door.unseen(*_address(self._addr))
        except Exception as error:
            step_aside("asyncpg", error)

    replace(cls, "__init__", init)


def _watch(cls: type, name: str) -> None:
    original: AsyncCall = getattr(cls, name)

    async def method(self: AsyncpgProtocol, /, *args: object, **kwargs: object) -> object:
        session: Session | None = getattr(self, "_pgsleuth", None)
        if session is None:
            return await original(self, *args, **kwargs)
        if not session.busy and not session.transport.is_closing():
            session.channel.announce()
        session.busy += 1
        try:
            return await original(self, *args, **kwargs)
        finally:
            session.busy -= 1

    replace(cls, name, method)


def _tls(kwargs: dict[str, object], mode: str) -> Settings | None:
    """The TLS settings under libpq's names. An SSLContext does not tell which certificates it trusts."""
    ssl = kwargs.get("ssl")
    if ssl is True:
        return {"sslmode": "verify-full", "sslrootcert": "system"}
    if hasattr(ssl, "verify_mode"):
        return None if ssl.verify_mode else {"sslmode": "require"}
    settings = {name: os.environ.get(variable, "") for name, variable in VARIABLES.items()}
    settings.update(parse_qsl(urlsplit(str(kwargs.get("dsn") or "")).query))
    return {**{name: value for name, value in settings.items() if name.startswith("ssl")}, "sslmode": mode}


def _destination(utils: ModuleType, kwargs: dict[str, object]) -> tuple[Settings, object]:
    """The settings, and the password, which may be a function."""
    addresses, params, _ = utils._parse_connect_arguments(**{k: v for k, v in kwargs.items() if k not in _OWN})
    # With no host, it tries the usual socket folders and then localhost.
    addresses = [address for address in addresses if not isinstance(address, str) or os.path.exists(address)]
    host, port = _address(addresses[0])
    settings = {"host": host, "port": port, "user": params.user, "dbname": params.database}
    if len(addresses) > 1 and getattr(params, "target_session_attrs", "any") != "any":
        door.refuse(settings, "it chooses among several hosts")
    tls = _tls(kwargs, params.sslmode.name.replace("_", "-") if params.ssl else "disable")
    if tls is None:
        door.refuse(settings, "its certificates are in an SSLContext")
    if kwargs.get("direct_tls"):
        tls["sslnegotiation"] = "direct"
    return for_door({**settings, **tls}), params.password


def _lead(utils: ModuleType) -> None:
    original: AsyncCall = utils._connect

    async def connect(**kwargs: object) -> object:
        try:
            found = _destination(utils, kwargs)
        except Exception:
            found = None  # It is refused, or the driver will say what is wrong with it.
        if found:
            settings, password = found
            if callable(password):
                password = password()
                password = await password if isawaitable(password) else password
            way = await door.ask_async({**settings, "password": password} if isinstance(password, str) else settings)
            if way:
                plain = {"ssl": False, **({"direct_tls": False} if "direct_tls" in kwargs else {})}
                changed = {"host": door.HOST, "port": way.port, "password": password or way.password, **plain}
                try:
                    return await original(**{**kwargs, **changed})
                except Exception:
                    door.failed(settings)
        return await original(**kwargs)

    replace(utils, "_connect", connect)


@ASYNCPG.patches("asyncpg")
def _install(asyncpg: ModuleType) -> None:
    for name in _STATEMENTS:
        _watch(asyncpg.protocol.Protocol, name)
    _watch_connections(asyncpg.Connection)
    if door.is_open:
        _lead(asyncpg.connect_utils)
