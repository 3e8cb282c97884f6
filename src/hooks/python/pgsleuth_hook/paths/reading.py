"""Reads the call path. One that was seen before costs a walk over its frames and one look-up."""

from __future__ import annotations

from sys import _getframe

from ..context import Stage
from ..process import step_aside
from .packages import is_in_test_case_setup
from .roles import varying
from .steps import COROUTINE, forget_steps, step_at

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from types import FrameType

    from ..context import Launch, Scope, Unit
    from ..declarations import Declaration
    from .steps import Step

MAX_REMEMBERED = 20_000
# A task that starts its own successor would have a new path each time.
MAX_LAUNCHES = 8

_RESUMABLE = COROUTINE | 0x20


def _library(steps: list[Step]) -> str:
    """The first library on the way from the driver to the app's code. With none, the app wrote the SQL itself."""
    # The search starts outside the app's own wrappers of a cursor, and outside an ORM's adapters for its driver.
    start = next((index for index, step in enumerate(steps) if step.role.calls_wrappers or step.role.library), 0)
    for step in steps[start:]:
        if step.library or step.in_app:
            return step.library or "sql"
    return "sql"


class CallPath:
    __slots__ = ("_handled", "boundaries", "builder", "in_setup", "key", "launches", "library", "own", "steps")

    def __init__(self, own: list[Step], launcher: CallPath | None) -> None:
        if launcher and launcher.launches >= MAX_LAUNCHES:
            launcher = None
        # Innermost first. The first `own` of them are on this stack, and the rest led to this task or thread.
        self.steps: list[Step] = own + launcher.steps if launcher else own
        self.own = len(own)
        self.launches: int = launcher.launches + 1 if launcher else 0
        self.key = hash(tuple([step.key for step in self.steps]))
        self.library = _library(self.steps)
        # The index of the step that runs a query which was built earlier.
        self.builder = next((index for index, step in enumerate(own) if step.role.builds), None)
        self.in_setup = any(step.sets_up for step in self.steps) or is_in_test_case_setup(self.steps)
        # What activations.py has found out.
        self.boundaries: dict[object, tuple[int, int] | None] = {}
        end = next((index for index, step in enumerate(self.steps) if step.role.calls_handler), None)
        self._handled = None if end is None else [step for step in self.steps[:end] if step.in_app]

    def lacks(self, handler: Declaration | None) -> bool:
        """True if the handler has been called, and none of its own code is running."""
        if handler is None or self._handled is None:
            return False
        for step in self._handled:
            if step.line in handler.lines and step.file == handler.file:
                return False
        return True


# Each path, and the code of all the frames that were walked, which keeps their ids from being used again.
_remembered: dict[int, tuple[CallPath, object]] = {}


def _identify(frame: FrameType | None, entry: FrameType | None, key: list[object]) -> None:
    add = key.append
    while frame is not None and frame is not entry:
        code = id(frame.f_code)
        add(code)
        add(frame.f_lasti)
        if code in varying:
            role = varying[code]
            read = role.declares or role.library
            if read:
                add(read(frame))
            elif role.suspended:
                _identify(role.suspended(frame), None, key)
        frame = frame.f_back


def outward(frame: FrameType | None, entry: FrameType | None) -> Iterator[FrameType]:
    while frame is not None and frame is not entry:
        role = varying.get(id(frame.f_code))
        if role and role.suspended:
            yield from outward(role.suspended(frame), None)
        yield frame
        frame = frame.f_back


def _read(frames: list[FrameType], is_part: bool) -> list[Step]:
    """A path that `is_part` of other work ends at the top of its task, or of the work that its thread was handed."""
    steps: list[Step] = []
    for frame in frames:
        steps.append(step_at(frame, steps[-1] if steps else None))
        caller = frame.f_back
        is_task = frame.f_code.co_flags & COROUTINE and not (caller and caller.f_code.co_flags & _RESUMABLE)
        if is_part and (is_task or steps[-1].role.starts_work):
            break
    return steps


def launch_of(scope: Scope, unit: Unit | None) -> Launch | None:
    """A task that a fixture started may run tests later, or work for them. The fixture is no part of that."""
    launch = scope.launch
    return launch if launch and (unit or launch.stage is Stage.current) else None


def call_path(scope: Scope, unit: Unit | None, skip: int) -> CallPath:
    """The path of the caller, less its innermost `skip` frames."""
    start = _getframe(skip + 1)
    entry = (unit or Stage.current).entry
    launch = launch_of(scope, unit)
    is_part = bool(launch or unit)
    parts: list[object] = [launch and launch.path.key, is_part]
    _identify(start, entry, parts)
    key = hash(tuple(parts))
    known = _remembered.get(key)
    if known is None:
        if len(_remembered) >= MAX_REMEMBERED:
            _remembered.clear()
            forget_steps()
        frames = list(outward(start, entry))
        path = CallPath(_read(frames, is_part), launch.path if launch else None)
        known = _remembered[key] = (path, [frame.f_code for frame in frames])
    return known[0]


def built_at(path: CallPath, skip: int) -> str | None:
    """Where the statement's query was built. `skip` is as for the path."""
    if path.builder is None:
        return None
    step, frame = path.steps[path.builder], _getframe(skip + 1 + path.builder)
    try:
        return step.role.builds(frame) if step.role.builds and frame.f_code is step.code else None
    except Exception as error:
        step_aside("a query's lines", error)
        return None
