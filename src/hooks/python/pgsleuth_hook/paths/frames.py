"""Turns a call path into the contract's `frames`."""

from __future__ import annotations

from ..files import is_app
from ..process import MAX_TEXT
from .loops import FOR, LAMBDA, WHILE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..declarations import Declaration
    from .steps import Step

MAX_APP_FRAMES = 32
MAX_PACKAGE_FRAMES = 32
MAX_OF_ONE_PACKAGE = 4

# These can be called with `await` or without, and a cure must do as the app does.
_AWAITABLE_ORMS = ("django", "sqlalchemy")


class _Frame:
    def __init__(self, file: str, line: int, function: str, flags: set[str]) -> None:
        self.place = (file[:MAX_TEXT], line, function[:MAX_TEXT])
        self.flags = flags


class _Builder:
    """Takes the steps of a path from the inside out."""

    def __init__(self) -> None:
        self.frames: list[_Frame] = []
        # The last frame of the app's, and the last of those that is a running function, with its caller still unknown.
        self._last: _Frame | None = None
        self._called: _Frame | None = None
        # The app's running functions since the last declaration.
        self._running: list[Step] = []
        # The frame that a library's loop has repeated, if the frame that asked for that loop is still to come.
        self._repeated: _Frame | None = None
        self._fanned_out = False
        # True once a library has been seen at work on one field, column or node.
        self._in_round = False
        self._awaits_orm = False
        self._of_package: dict[str, int] = {}

    def add(self, step: Step) -> None:
        if step.in_app:
            self._add_function(step)
            return
        if self._called and (step.in_package or step.dispatches):
            self._called.flags.add("callback")
        self._awaits_orm = self._awaits_orm or (step.is_async and step.library in _AWAITABLE_ORMS)
        self._fanned_out = self._fanned_out or step.fans_out
        # A library's loop also reads its list, which is no round of it.
        if step.role.repeats and self._in_round and self._last:
            if step.role.repeats == "inside":
                self._last.flags.add("loop")
            else:
                self._repeated = self._last
        if step.role.repeats or step.role.declares:
            self._in_round = not step.role.repeats
        if step.declared:
            self.add_declaration(step.declared)
        if step.is_sent:
            self._add_package(step.package, step.file, step.line, step.function, bool(step.loop))

    def _add_function(self, step: Step) -> None:
        # A test that hands a list to a serializer does not loop. The serializer does.
        if step.in_test:
            self.finish_repeat()
        if step.loop == LAMBDA and self._last:
            self._last.flags.add("loop")
        loops = step.loop in (FOR, WHILE) or self._fanned_out
        self._called = self._add_app(step.file, step.line, step.function, loops)
        if self._awaits_orm and step.is_async:
            self._called.flags.add("awaits")
        self._awaits_orm = False
        self._running.append(step)

    def add_declaration(self, declared: Declaration) -> None:
        if not is_app(declared.file):
            self._add_package("a template", declared.file, declared.line, declared.name, False)
            return
        is_running = any(step.file == declared.file and step.line in declared.lines for step in self._running)
        is_repeated = self._last and self._last.place == (declared.file, declared.line, declared.name)
        if (is_running or is_repeated) and not self._repeated:
            return
        self._running = []
        self._add_app(declared.file, declared.line, declared.name, False)

    def _add_app(self, file: str, line: int, function: str, loop: bool) -> _Frame:
        self._last = _Frame(file, line, function, {"loop"} if loop or self._repeated else set())
        self._repeated, self._fanned_out = None, False
        self.frames.append(self._last)
        return self._last

    def _add_package(self, package: str, file: str, line: int, function: str, loop: bool) -> None:
        sent = self._of_package.get(package, 0)
        if sent < MAX_OF_ONE_PACKAGE and sum(self._of_package.values()) < MAX_PACKAGE_FRAMES:
            self._of_package[package] = sent + 1
            self.frames.append(_Frame(file, line, function, {"package", "loop"} if loop else {"package"}))

    def finish_repeat(self) -> None:
        if self._repeated:
            self._repeated.flags.add("loop")
            self._repeated = None


def describe(steps: list[Step], handler: Declaration | None) -> list[list[object]]:
    """`handler` is given if it is to stand in the path."""
    builder = _Builder()
    for step in steps:
        if handler and step.role.calls_handler:
            builder.add_declaration(handler)
            handler = None
        builder.add(step)
    builder.finish_repeat()
    beyond = set([frame for frame in builder.frames if "package" not in frame.flags][MAX_APP_FRAMES:])
    return [[*frame.place, *sorted(frame.flags)] for frame in builder.frames if frame not in beyond]
