"""The unit, the test and the phase that code is running in."""

from __future__ import annotations

from contextvars import ContextVar
from itertools import count
from sys import _getframe

from .ends import send_end
from .patch import within
from .process import step_aside

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import FrameType

    from .paths.reading import CallPath

_numbers = count(1)


class Unit:
    """A request, a GraphQL operation, a job or a command."""

    def __init__(self, kind: str, name: str | None = None) -> None:
        self.id = next(_numbers)
        self.kind = kind
        self.name = name
        # The view, which stands in the call path when none of its functions does.
        self.handler: object = None
        self.failed = False
        self.redirected = False
        # A task that outlives its unit is no part of it.
        self.ended = False
        # The frame in which it is running. Call paths end there.
        self.entry: FrameType | None = None

    def find_name(self) -> None:
        """For a unit that learns its name after it has begun."""

    def answered_with(self, status: object) -> None:
        """Takes the HTTP status of a request's response."""
        if isinstance(status, int):
            self.failed = status >= 400
            self.redirected = 300 <= status < 400

    def end(self) -> None:
        if not self.ended:
            self.ended = True
            try:
                if self.name is None:
                    self.find_name()
                send_end(self.id, self.kind, self.name, self.failed, self.redirected)
            except Exception as error:
                step_aside("a unit's end", error)


class Test:
    def __init__(self, name: str, file: str | None) -> None:
        self.id = next(_numbers)
        self.name = name
        self.file = file
        self.failed = False

    def end(self) -> None:
        try:
            send_end(self.id, "test", self.name, self.failed)
        except Exception as error:
            step_aside("a test's end", error)


class Stage:
    """Runs a block as a test's body or as set-up. It holds for all threads, so that a live server's see it."""

    current: Stage

    def __init__(self, test: Test | None, setup: bool) -> None:
        self.id = next(_numbers)
        self.test = test
        self.setup = setup
        # The frame in which it is running. Call paths end there, short of `manage.py` and its like.
        self.entry: FrameType | None = None

    def __enter__(self) -> None:
        self.entry = _getframe(1)
        self._outer = Stage.current
        Stage.current = self

    def __exit__(self, *_: object) -> None:
        self.entry = None
        Stage.current = self._outer


Stage.current = Stage(None, setup=False)


class Launch:
    """Where the app started a task, or handed work to a thread."""

    __slots__ = ("call", "path", "stage")

    def __init__(self, path: CallPath, call: int | None, stage: Stage) -> None:
        self.path = path
        self.call = call
        self.stage = stage


class Scope:
    """What follows the work from thread to thread and from task to task. It never changes."""

    __slots__ = ("launch", "phase", "unit")

    def __init__(self, unit: Unit | None, launch: Launch | None, phase: str | None) -> None:
        self.unit = unit
        self.launch = launch
        self.phase = phase


scope: ContextVar[Scope] = ContextVar("pgsleuth", default=Scope(None, None, None))  # noqa: B039


def current_unit() -> Unit | None:
    unit, stage = scope.get().unit, Stage.current
    if unit is None or unit.ended:
        return None
    # A command of the app's own may run its tests, and is then only their host.
    return None if unit.kind == "command" and stage.id > unit.id else unit


class Entered:
    """Runs a block in a scope."""

    def __init__(self, new: Scope) -> None:
        self._new = new

    def __enter__(self) -> None:
        self._token = scope.set(self._new)

    def __exit__(self, *_: object) -> None:
        try:
            scope.reset(self._token)
        except ValueError:
            pass  # An abandoned coroutine is closed by the collector, in whichever context that runs.


def in_phase(phase: str) -> Entered:
    now = scope.get()
    return Entered(Scope(now.unit, now.launch, phase))


def _is_failure(error: object) -> bool:
    if error is None or isinstance(error, (StopIteration, StopAsyncIteration)):
        return False
    # Click has an exception of its own for leaving a command.
    return bool(error.code if isinstance(error, SystemExit) else getattr(error, "exit_code", True))


class Running(Entered):
    """Runs a block as a unit, and ends the unit. If the block sets `goes_on`, only an exception ends it."""

    def __init__(self, unit: Unit, goes_on: bool = False) -> None:
        super().__init__(Scope(unit, None, None))
        self._unit = unit
        self.goes_on = goes_on

    def __enter__(self) -> None:
        self._earlier = self._unit.entry
        self._unit.entry = _getframe(1)
        super().__enter__()

    def __exit__(self, *raised: object) -> None:
        unit, error = self._unit, raised[1]
        unit.entry, self._earlier = self._earlier, None
        super().__exit__()
        unit.failed = unit.failed or _is_failure(error)
        if error is not None or not self.goes_on:
            unit.end()


def as_unit(owner: object, method: str, kind: str, name_of: Callable[[tuple[object, ...]], object]) -> None:
    """Makes each call of a method a unit. `name_of` is given its arguments, and gives None for a call that is none."""

    def begin(args: tuple[object, ...]) -> Entered:
        try:
            name = name_of(args)
            if name is not None:
                return Running(Unit(kind, str(name)))
        except Exception as error:
            step_aside(f"a {kind}'s name", error)
        return Entered(scope.get())

    within(owner, method, begin)
