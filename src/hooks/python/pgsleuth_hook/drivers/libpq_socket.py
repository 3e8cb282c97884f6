"""Writes to a socket that libpq owns."""

from __future__ import annotations

import _socket  # Tests mock or block `socket`, and gevent replaces it.
import select

from ..channel import Channel
from ..door import unseen
from ..process import note

# libpq's transaction statuses in which no command or COPY is under way: idle, in a transaction, in a failed one.
AT_REST = (0, 2, 3)
ACTIVE = 1

# With MSG_MORE the context waits for the statement, and the proxy wakes once for both.
_FLAGS = getattr(_socket, "MSG_MORE", 0) | getattr(_socket, "MSG_NOSIGNAL", 0)


class Borrowed(_socket.socket):
    """It never closes the descriptor. Use it only while libpq says that the connection is open."""

    def __init__(self, descriptor: int) -> None:
        super().__init__(_socket.AF_INET, _socket.SOCK_STREAM, 0, descriptor)
        self.setblocking(False)  # As libpq has it already.

    def __del__(self) -> None:
        self.detach()

    def has_room(self, wait: bool = False) -> bool:
        if not hasattr(select, "poll"):
            return bool(select.select([], [self], [], None if wait else 0)[1])
        poll = select.poll()
        poll.register(self, select.POLLOUT)
        return bool(poll.poll(None if wait else 0))

    def write(self, data: bytes) -> None:
        try:
            sent = self.send(data, _FLAGS)
        except BlockingIOError:
            sent = 0
        if sent < len(data):
            self._finish(memoryview(data)[sent:])

    def _finish(self, rest: memoryview) -> None:
        try:
            while rest:
                self.has_room(wait=True)
                try:
                    rest = rest[self.send(rest, _FLAGS) :]
                except BlockingIOError:
                    continue
        except BaseException:
            # After half a message, a statement would be read as the other half.
            try:
                self.shutdown(_socket.SHUT_RDWR)
            except OSError:
                pass
            raise


class Link:
    """One session of a libpq connection. It has no channel if the hook may not write to it."""

    def __init__(self, backend: int) -> None:
        self.backend = backend
        self.channel: Channel | None = None

    def open(self, mark: bytes | None, descriptor: int, encrypted: bool, host: object, port: object) -> None:
        if not mark:
            unseen(host, port)
        elif encrypted:
            note("stepped-aside", "the app's connection to pgsleuth uses TLS, so it carries no context")
        else:
            self.socket = Borrowed(descriptor)
            self.channel = Channel(mark, self.socket.write)
