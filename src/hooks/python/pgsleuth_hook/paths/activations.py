"""Gives the contract's `call`: a number for one activation of the frame where a separate piece of work begins."""

from __future__ import annotations

from itertools import islice
from sys import _getframe

from ..context import Stage
from .loops import FOR, LAMBDA
from .reading import launch_of, outward
from .tags import number_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..context import Scope, Unit
    from .reading import CallPath
    from .steps import Step


def _after_test(steps: list[Step], test_file: str | None) -> tuple[int, int] | None:
    """The step that the test's own code called on its way to the app's, and the first step of the app's."""
    called = None
    for index in reversed(range(len(steps))):
        step = steps[index]
        if step.in_test or step.file == test_file:
            called = index - 1
        elif called is not None and (step.in_app or step.declared):
            return called, index if step.in_app else called
    return None


def _after_dispatch(steps: list[Step]) -> tuple[int, int] | None:
    """The innermost function that a package has called for work of its own, unless the app's `for` repeats it.

    If only helpers such as pandas have called the app back, all is one piece of work, which the outermost frame names.
    """
    found = outermost = None
    dispatched, helped = True, False
    for index in reversed(range(len(steps))):
        step = steps[index]
        if step.in_app:
            outermost = outermost or (index, index)
            if dispatched and step.function != "<module>":
                found = (index, index)
            elif helped:
                found = found or outermost
            dispatched = helped = False
        dispatched, helped = dispatched or step.dispatches, helped or step.in_package
        if (step.in_app and step.loop in (FOR, LAMBDA)) or (step.fans_out and not dispatched):
            break
    return found


def _is_hosted(steps: list[Step]) -> bool:
    """True if the app has called a package's loop, which has called the app."""
    own = [index for index, step in enumerate(steps) if step.in_app]
    between = steps[own[0] : own[-1] + 1] if own else []
    loops = [index for index, step in enumerate(between) if step.dispatches and (step.loop or not step.in_package)]
    return bool(loops) and not any(step.in_app and step.loop in (FOR, LAMBDA) for step in between[loops[-1] :])


def _boundary(steps: list[Step], in_command: bool, in_test: bool, test_file: str | None) -> tuple[int, int] | None:
    if in_test and any(step.in_test or step.file == test_file for step in steps):
        return _after_test(steps, test_file)
    return None if in_command and not _is_hosted(steps) else _after_dispatch(steps)


def call_number(path: CallPath, scope: Scope, unit: Unit | None, skip: int) -> int | None:
    """`path` is that of the caller, less its innermost `skip` frames.

    In a unit there is none, unless that is a command which only hosts a worker or a server that the hook does not know.
    """
    if unit and unit.kind != "command":
        return None
    test = None if unit else Stage.current.test
    situation = (unit is not None, test is not None, test.file if test else None)
    if situation not in path.boundaries:
        path.boundaries[situation] = _boundary(path.steps, *situation)
    boundary = path.boundaries[situation]
    if boundary is None:
        return None
    index, first_of_app = boundary
    if index >= path.own:
        # The frame is on the stack that started this task or thread, unless the app's code was itself the task.
        launch = launch_of(scope, unit)
        if first_of_app >= path.own:
            return launch.call if launch else None
        index = first_of_app
    return number_of(next(islice(outward(_getframe(skip + 1), None), index, None)))
