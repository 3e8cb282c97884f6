"""Writes to a socket that a driver owns."""

from __future__ import annotations

import _socket  # Tests mock or block `socket`, and gevent replaces it.
import select

# Taken now, before a test can mock them. Windows has no `poll`.
_select, _poll = select.select, getattr(select, "poll", None)
CORKS = hasattr(_socket, "MSG_MORE")
# With MSG_MORE the context waits for the statement, and the proxy wakes once for both.
FLAGS = getattr(_socket, "MSG_MORE", 0) | getattr(_socket, "MSG_NOSIGNAL", 0)


class Borrowed(_socket.socket):
    """It never closes the descriptor. Use it only while the driver says that the connection is open."""

    def __init__(self, descriptor: int) -> None:
        super().__init__(fileno=descriptor)
        self.setblocking(False)  # As the driver has it already.

    def __del__(self) -> None:
        self.detach()

    def has_room(self, wait: bool = False) -> bool:
        if _poll is None:
            return bool(_select([], [self], [], None if wait else 0)[1])
        watcher = _poll()
        watcher.register(self, select.POLLOUT)
        return bool(watcher.poll(None if wait else 0))

    def offer(self, data: bytes | memoryview) -> int:
        try:
            return self.send(data, FLAGS)
        except BlockingIOError:
            return 0

    def write(self, data: bytes) -> None:
        sent = self.offer(data)
        if sent < len(data):
            self._finish(memoryview(data)[sent:])

    def _finish(self, rest: memoryview) -> None:
        try:
            while rest:
                self.has_room(wait=True)
                rest = rest[self.offer(rest) :]
        except BaseException:
            # After half a message, a statement would be read as the other half.
            try:
                self.shutdown(_socket.SHUT_RDWR)
            except OSError:
                pass
            raise
