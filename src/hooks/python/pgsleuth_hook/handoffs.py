"""Keeps the unit and the app's frames when work goes to another task, thread or greenlet.

`gather(pool.fetch(…), …)` and Django's `aget()` run their statements with no frame of the app on the stack. These
patches cost something on each call, so this file is loaded only with a Postgres driver.
"""

from __future__ import annotations

from contextvars import Context

from .context import Entered, Launch, Scope, Stage, current_unit, scope
from .imports import after_import
from .library import Library
from .patch import replace, within
from .paths.activations import call_number
from .paths.reading import call_path
from .paths.roles import Role, give_role

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType

    from .shapes import Call

__tracebackhide__ = True

UVLOOP = Library("uvloop", since="0.14", before="2")
ASGIREF = Library("asgiref", since="3.2", before="4")
ANYIO = Library("anyio", since="3.0", before="6")
GEVENT = Library("gevent", since="20.9", before="40")  # Its versions are years.


def _onward() -> Scope:
    now, unit = scope.get(), current_unit()
    try:
        path = call_path(now, unit, skip=1)
        return Scope(unit, Launch(path, call_number(path, now, unit, skip=1), Stage.current), now.phase)
    except Exception:
        return now


def _launching(_: object) -> Entered:
    """For a library that copies the context variables itself."""
    return Entered(_onward())


def _watch_tasks(loop: type) -> None:
    original: Call = loop.create_task  # type: ignore[attr-defined]

    def create_task(*args: object, **kwargs: object) -> object:
        onward, context = _onward(), kwargs.get("context")
        # A task that is given a context does not copy the current one. `asyncio.run` gives it one.
        if isinstance(context, Context):
            try:
                context.run(scope.set, onward)
            except RuntimeError:
                pass  # The context is in use, and has its scope.
        with Entered(onward):
            return original(*args, **kwargs)

    replace(loop, "create_task", create_task)


class _Handed:
    def __init__(self, function: Call, onward: Scope) -> None:
        self._function = function
        self._onward = onward

    def __call__(self, /, *args: object, **kwargs: object) -> object:
        with Entered(self._onward):
            return self._function(*args, **kwargs)


def _executor(module: ModuleType) -> None:
    pool = module.ThreadPoolExecutor
    original: Call = pool.submit

    def submit(self: object, /, *args: object, **kwargs: object) -> object:
        # A subclass may send the function elsewhere, as InterpreterPoolExecutor does.
        if type(self) is pool and args and callable(args[0]):
            args = (_Handed(args[0], _onward()), *args[1:])
        return original(self, *args, **kwargs)

    replace(pool, "submit", submit)


give_role(_Handed.__call__, Role(starts_work=True))
after_import("concurrent.futures.thread", _executor)
after_import("asyncio.base_events", lambda module: _watch_tasks(module.BaseEventLoop))
after_import("asyncio", lambda module: within(module, "to_thread", _launching) if "to_thread" in vars(module) else None)


@UVLOOP.patches("uvloop")
def _uvloop(module: ModuleType) -> None:
    _watch_tasks(module.Loop)


@ASGIREF.patches("asgiref.sync")
def _asgiref(module: ModuleType) -> None:
    give_role(module.SyncToAsync.thread_handler, Role(starts_work=True))
    within(module.SyncToAsync, "__call__", _launching)
    within(module.AsyncToSync, "__call__", _launching)


@ANYIO.patches("anyio.to_thread")
def _anyio(module: ModuleType) -> None:
    within(module, "run_sync", _launching)


def _hand_to_greenlet(greenlet: object) -> None:
    """A greenlet starts with no context variables. It gets the hook's, and still none of the app's."""
    if getattr(greenlet, "gr_context", False) is None:
        context = Context()
        context.run(scope.set, _onward())
        greenlet.gr_context = context  # type: ignore[attr-defined]


@GEVENT.patches("gevent")
def _gevent(module: ModuleType) -> None:
    module.Greenlet.add_spawn_callback(_hand_to_greenlet)
