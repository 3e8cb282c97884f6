"""Keeps the request and the app's frames when work goes to another task or thread.

`gather(pool.fetch(…), …)` and Django's `aget()` run their statements with no frame of the app on the stack.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from .context import At, Place, place
from .patch import replace, within, within_async
from .stacks import call_path

if TYPE_CHECKING:
    from types import ModuleType

    from .shapes import Call

__tracebackhide__ = True


def _onward() -> Place:
    now = place.get()
    try:
        return Place(now.request, call_path(now, skip=2), now.migrating)
    except Exception:
        return now


def _launching() -> At:
    """For a library that copies the context variables itself."""
    return At(_onward())


def event_loop(module: ModuleType) -> None:
    within(module.BaseEventLoop, "create_task", _launching)


def uvloop(module: ModuleType) -> None:
    within(module.Loop, "create_task", _launching)


def asgiref(module: ModuleType) -> None:
    within_async(module.SyncToAsync, "__call__", _launching)
    within(module.AsyncToSync, "__call__", _launching)


def anyio(module: ModuleType) -> None:
    within_async(module, "run_sync", _launching)


def to_thread(module: ModuleType) -> None:
    if hasattr(module, "to_thread"):
        within_async(module, "to_thread", _launching)


class _Handed:
    def __init__(self, function: Call, at: Place) -> None:
        self._function = function
        self._at = at

    def __call__(self, /, *args: object, **kwargs: object) -> object:
        with At(self._at):
            return self._function(*args, **kwargs)


def executor(module: ModuleType) -> None:
    pool = module.ThreadPoolExecutor
    original: Call = pool.submit

    def submit(self: object, /, *args: object, **kwargs: object) -> object:
        # A subclass may send the function elsewhere, as InterpreterPoolExecutor does.
        if type(self) is pool and args and callable(args[0]):
            args = (_Handed(args[0], _onward()), *args[1:])
        return original(self, *args, **kwargs)

    replace(pool, "submit", submit)
