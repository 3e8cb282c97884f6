"""The way from a libpq connection to its channel."""

from __future__ import annotations

from ..channel import Channel
from ..door import unseen
from ..process import note
from .borrowed import Borrowed

# libpq's transaction statuses.
IDLE, ACTIVE, IN_TRANSACTION, IN_ERROR = range(4)
# In these, no command or COPY is under way.
AT_REST = (IDLE, IN_TRANSACTION, IN_ERROR)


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
            self.channel = Channel(mark, self.socket, self.socket.write)
