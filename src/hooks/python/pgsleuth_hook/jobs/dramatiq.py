"""Dramatiq. An actor that is called as a function is no job, so the unit is the worker's handling of a message."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..context import as_unit, current_unit
from ..library import Library
from ..patch import replace

if TYPE_CHECKING:
    from types import ModuleType

DRAMATIQ = Library("dramatiq", since="1.10", before="3")


@DRAMATIQ.patches("dramatiq.worker")
def _worker(module: ModuleType) -> None:
    thread = vars(module).get("WorkerThread") or module._WorkerThread
    as_unit(thread, "process_message", "job", lambda args: getattr(args[1], "actor_name", None))


@DRAMATIQ.patches("dramatiq.broker")
def _failures(module: ModuleType) -> None:
    """The worker catches an actor's exception, and keeps it in the message."""
    original = module.MessageProxy.stuff_exception

    def stuff_exception(*args: object, **kwargs: object) -> object:
        job = current_unit()
        if job and job.kind == "job":
            job.failed = True
        return original(*args, **kwargs)

    replace(module.MessageProxy, "stuff_exception", stuff_exception)
