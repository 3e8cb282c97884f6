"""The request, the test and the phase that code is running in."""

from __future__ import annotations

import sys
from contextvars import ContextVar
from itertools import count

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import FrameType

    from .stacks import CallPath

    # A request's route and its handler, or nothing while they are not known.
    Resolve = Callable[[], "tuple[str, object] | None"]

_numbers = count(1)


class Request:
    def __init__(self, resolve: Resolve | None = None) -> None:
        self.id = next(_numbers)
        self.route: str | None = None
        self.handler: object = None
        # The frame in which it is being served. A task that outlives its request is no part of it.
        self.entry: FrameType | None = None
        self._resolve = resolve

    def resolve(self) -> None:
        found = self._resolve() if self._resolve else None
        if found:
            self.route, self.handler = found
            self._resolve = None


class Place:
    """What follows the work from thread to thread and from task to task. It never changes."""

    __slots__ = ("launcher", "migrating", "request")

    def __init__(self, request: Request | None, launcher: CallPath | None, migrating: bool) -> None:
        self.request = request
        # The call path that started this task, or handed this work to a thread.
        self.launcher = launcher
        self.migrating = migrating


NOWHERE = Place(None, None, False)
place: ContextVar[Place] = ContextVar("pgsleuth", default=NOWHERE)


class At:
    """Runs a block at a place."""

    def __init__(self, new: Place) -> None:
        self._new = new

    def __enter__(self) -> None:
        self._token = place.set(self._new)

    def __exit__(self, *_: object) -> None:
        try:
            place.reset(self._token)
        except ValueError:
            pass  # An abandoned coroutine is closed by the collector, in whichever context that runs.


class Serving(At):
    """Runs a block as a part of a request, whose frames end at that block."""

    def __init__(self, request: Request) -> None:
        super().__init__(Place(request, None, False))
        self._request = request

    def __enter__(self) -> None:
        self._earlier = self._request.entry
        self._request.entry = sys._getframe(1)
        super().__enter__()

    def __exit__(self, *_: object) -> None:
        self._request.entry = self._earlier
        super().__exit__()


def migrating() -> At:
    now = place.get()
    return At(Place(now.request, now.launcher, True))


class Test:
    def __init__(self, name: str, file: str | None) -> None:
        self.id = next(_numbers)
        self.name = name
        self.file = file


class Stage:
    """Runs a block as a test's body or as set-up. It holds for all threads, so that a live server's see it."""

    current: Stage

    def __init__(self, test: Test | None, setup: bool) -> None:
        self.test = test
        self.setup = setup

    def __enter__(self) -> None:
        self._outer = Stage.current
        Stage.current = self

    def __exit__(self, *_: object) -> None:
        Stage.current = self._outer


Stage.current = Stage(None, setup=False)


def setting_up() -> Stage:
    return Stage(Stage.current.test, setup=True)


def testing() -> Stage:
    return Stage(Stage.current.test, setup=False)
