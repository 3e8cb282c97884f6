"""Tells the proxy when a unit or a test has ended, on a connection of its own."""

from __future__ import annotations

import _socket  # Tests mock or block `socket`, and gevent replaces it.
import os
from _thread import allocate_lock

from .json_text import dumps
from .process import DOOR, MAX_TEXT, SECRET, hello

TYPE_CHECKING = False
if TYPE_CHECKING:
    # An address family, and an address in it.
    Address = tuple[int, "tuple[str, int] | str"]

CONNECT_SECONDS = 1
# While the proxy reads nothing, further ends are dropped.
MAX_UNSENT = 1_000_000
_FLAGS = getattr(_socket, "MSG_NOSIGNAL", 0)


class _Socket(_socket.socket):
    """A daemon closes descriptors that it did not open. The number may then belong to one of the app's files."""

    def __init__(self, family: int) -> None:
        super().__init__(family, _socket.SOCK_STREAM)
        self._identity = self._identify()

    def _identify(self) -> object:
        try:
            status = os.fstat(self.fileno())
            return status.st_dev, status.st_ino
        except OSError:
            return None

    def is_ours(self) -> bool:
        return self._identify() == self._identity

    def __del__(self) -> None:
        if self.fileno() >= 0 and self.is_ours():
            self.close()
        else:
            self.detach()


class _Connection:
    """It belongs to one process. Once it has failed it stays silent, since its proxy has gone."""

    def __init__(self, address: Address, key: str) -> None:
        self.address = address
        self.pid = os.getpid()
        self._lines = [f'{{"key":{dumps(key)},"hello":{hello()}}}\n'.encode()]
        self._unsent = b""
        self._lock = allocate_lock()
        self._socket: _Socket | None = None
        self._failed = False

    def has_lost_socket(self) -> bool:
        return self._socket is not None and not self._socket.is_ours()

    def send(self, line: bytes) -> None:
        if self._failed or len(self._unsent) > MAX_UNSENT:
            line = b""
        self._lines.append(line)
        # Whoever holds the lock sends the lines of the others too, so nobody waits.
        while self._lines and self._lock.acquire(False):
            try:
                while self._lines:
                    self._unsent += self._lines.pop(0)
                if not self._failed:
                    self._flush()
            except BlockingIOError:
                pass
            except OSError:
                self._failed, self._socket = True, None
            finally:
                self._lock.release()

    def _flush(self) -> None:
        if self._socket is None:
            self._socket = _Socket(self.address[0])
            self._socket.settimeout(CONNECT_SECONDS)
            self._socket.connect(self.address[1])
            self._socket.setblocking(False)
        self._unsent = self._unsent[self._socket.send(self._unsent, _FLAGS) :]


# By the door's secret, or else by the mark of each proxy.
_connections: dict[str, _Connection] = {}
if DOOR and SECRET:
    _connections[SECRET] = _Connection((_socket.AF_INET, ("127.0.0.1", int(DOOR))), SECRET)


def found_proxy(mark: str, connection: _socket.socket) -> None:
    """With no door, ends go where a connection with a mark goes."""
    if not (DOOR and SECRET) and mark not in _connections:
        _connections.setdefault(mark, _Connection((connection.family, connection.getpeername()), mark))


def send_end(number: int, kind: str, name: str | None, failed: bool, redirected: bool = False) -> None:
    end = {"id": number, "kind": kind, "name": name and name[:MAX_TEXT], "failed": failed}
    if redirected:
        end["redirected"] = True
    line = dumps({"end": end}) + "\n"
    for key, connection in list(_connections.items()):
        if connection.pid != os.getpid() or connection.has_lost_socket():
            connection = _connections[key] = _Connection(connection.address, key)
        connection.send(line.encode())
