"""What certain functions of a library mean when they are on the stack. Each library's file declares its own."""

from __future__ import annotations

from types import CodeType

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import FrameType

    from ..declarations import Declaration


class Role:
    def __init__(
        self,
        *,
        declares: Callable[[FrameType], Declaration | None] | None = None,
        library: Callable[[FrameType], str | None] | None = None,
        suspended: Callable[[FrameType], FrameType | None] | None = None,
        builds: Callable[[FrameType], str | None] | None = None,
        repeats: str | None = None,
        calls_handler: bool = False,
        calls_wrappers: bool = False,
        starts_work: bool = False,
    ) -> None:
        # Finds the app's declaration that the function is acting on: a template's line, a field or a resolver.
        self.declares = declares
        # Names the library that is sending the statement, where the function's module does not tell.
        self.library = library
        # Finds the frames that the function is working for, which are not on this stack.
        self.suspended = suspended
        # The function runs a query that was built earlier. This gives the contract's `built`, as JSON.
        self.builds = builds
        # The function is a loop. That of a template has its body `inside`, and any other loops for its `caller`.
        self.repeats = repeats
        # The function calls the unit's handler. Outside it is middleware.
        self.calls_handler = calls_handler
        # The app's frames within it only wrap the driver's call.
        self.calls_wrappers = calls_wrappers
        # Outside it is whatever the thread was doing before it took this work.
        self.starts_work = starts_work


# By the id of a function's code. Keeping the code keeps its id from being used again.
roles: dict[int, Role] = {}
# Those whose meaning differs from call to call.
varying: dict[int, Role] = {}
_kept: list[CodeType] = []


def _give(code: CodeType, role: Role, nested: bool) -> None:
    _kept.append(code)
    roles[id(code)] = role
    if role.declares or role.library or role.suspended:
        varying[id(code)] = role
    for inner in code.co_consts if nested else ():
        if isinstance(inner, CodeType):
            _give(inner, role, nested)


def give_role(function: object, role: Role, nested: bool = False) -> None:
    """`nested` gives it also to the functions that are defined in this one."""
    while hasattr(function, "__wrapped__"):
        function = function.__wrapped__
    _give(function.__code__, role, nested)  # type: ignore[attr-defined]
