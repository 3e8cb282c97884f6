"""Celery. Every pool, and eager mode, runs a task through the function that `build_tracer` makes for it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..context import Running, Unit
from ..library import Library
from ..patch import replace

if TYPE_CHECKING:
    from types import ModuleType

    from ..shapes import Call

__tracebackhide__ = True

CELERY = Library("celery", since="4.4", before="7")


@CELERY.patches("celery.app.trace")
def _install(module: ModuleType) -> None:
    original = module.build_tracer

    def build_tracer(name: str, *args: object, **kwargs: object) -> Call:
        tracer = original(name, *args, **kwargs)

        def trace_task(*args: object, **kwargs: object) -> object:
            job = Unit("job", name)
            with Running(job):
                outcome = tracer(*args, **kwargs)
                # It catches the task's exception, and describes it in `info`.
                job.failed = getattr(outcome, "info", None) is not None
                return outcome

        return trace_task

    replace(module, "build_tracer", build_tracer)
