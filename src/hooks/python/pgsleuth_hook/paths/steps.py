"""One frame of a call path, with all that the hook can tell about it. Paths that pass the same place share a step."""

from __future__ import annotations

from ..files import APP, PACKAGE, absolute, is_test, owner
from .loops import loop_at, may_map
from .packages import fans_out, is_runners_setup, package_of
from .roles import Role, roles

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType

    from ..declarations import Declaration

_NO_ROLE = Role()
# The flags of a coroutine's code and of an asynchronous generator's.
COROUTINE = 0x80 | 0x200


class Step:
    __slots__ = (
        "code",
        "declared",
        "dispatches",
        "fans_out",
        "file",
        "function",
        "in_app",
        "in_package",
        "in_test",
        "is_async",
        "is_sent",
        "key",
        "library",
        "line",
        "loop",
        "package",
        "role",
        "sets_up",
    )

    def __init__(self, frame: FrameType, callee: str | None, declared: Declaration | None, library: str | None) -> None:
        # Keeping the code keeps its id, by which steps and paths are remembered, from being used again.
        self.code = code = frame.f_code
        module = str(frame.f_globals.get("__name__"))
        whose = owner(code.co_filename)
        package = package_of("" if whose == APP else module, whose == PACKAGE)
        self.file = absolute(code.co_filename)
        self.line = frame.f_lineno or code.co_firstlineno
        self.function = code.co_name
        jinja = frame.f_globals.get("__jinja_template__")
        if jinja is not None:
            self.line, self.function = jinja.get_corresponding_lineno(self.line), "template"

        self.role = roles.get(id(code), _NO_ROLE)
        self.declared = declared
        self.in_app = whose == APP
        self.in_test = self.in_app and is_test(self.file)
        self.in_package = whose == PACKAGE
        self.is_async = bool(code.co_flags & COROUTINE)
        self.is_sent = self.in_app or (self.in_package and not package.is_plumbing)
        self.package = package.name
        self.library = library or package.library
        self.dispatches = package.dispatches
        self.sets_up = package.sets_up or is_runners_setup(module, code.co_name)
        self.fans_out = fans_out(module, code.co_name)
        self.loop = loop_at(code, frame.f_lasti, callee) if self.is_sent else None
        # Lines, not offsets: the interpreter moves a call's offset when it optimizes the code.
        self.key = hash((self.file, self.line, self.function, self.loop, declared, library))


_steps: dict[object, Step] = {}


def forget_steps() -> None:
    _steps.clear()


def step_at(frame: FrameType, inner: Step | None) -> Step:
    """`inner` is the step that this frame has called."""
    code = frame.f_code
    role = roles.get(id(code), _NO_ROLE)
    declared = role.declares(frame) if role.declares else None
    library = role.library(frame) if role.library else None
    callee = inner.function if inner and inner.in_app and may_map(code) else None
    key = (id(code), frame.f_lasti, callee, declared, library)
    return _steps.get(key) or _steps.setdefault(key, Step(frame, callee, declared, library))
