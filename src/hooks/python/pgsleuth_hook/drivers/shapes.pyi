"""What the hook uses of each driver. Only the type checker reads this file."""

from asyncio import Transport
from socket import socket
from typing import BinaryIO, Protocol

from ..channel import Channel
from .asyncpg import Session
from .libpq_link import Link

class PGconn(Protocol):
    transaction_status: int
    pipeline_status: int
    backend_pid: int
    socket: int
    ssl_in_use: bool
    host: bytes
    port: bytes
    def parameter_status(self, name: bytes) -> bytes | None: ...
    def flush(self) -> int: ...

class Psycopg3Connection(Protocol):
    pgconn: PGconn
    _pgsleuth: Link

class Psycopg3Info(Protocol):
    host: str

class Descriptor(Protocol):
    def __get__(self, instance: object, cls: type | None) -> object: ...
    def __set__(self, instance: object, value: object) -> None: ...

class Pg8000Connection(Protocol):
    parameter_statuses: dict[str, str]
    _usock: socket
    _sock: BinaryIO | None
    _pgsleuth: Channel

class Psycopg2Info(Protocol):
    ssl_in_use: bool
    host: str
    port: int

class Psycopg2Connection(Protocol):
    info: Psycopg2Info
    closed: int
    def fileno(self) -> int: ...
    def get_backend_pid(self) -> int: ...
    def get_transaction_status(self) -> int: ...
    def get_parameter_status(self, name: str) -> str | None: ...

class Psycopg2Cursor(Protocol):
    connection: Psycopg2Connection | None

class AsyncpgProtocol(Protocol):
    _pgsleuth: Session
    def get_settings(self) -> object: ...

class AsyncpgConnection(Protocol):
    _protocol: AsyncpgProtocol
    _transport: Transport
    _addr: str | tuple[str, int]
