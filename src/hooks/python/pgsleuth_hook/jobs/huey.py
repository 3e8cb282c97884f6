"""Huey."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..context import as_unit
from ..library import Library
from ..patch import replace

if TYPE_CHECKING:
    from types import ModuleType

HUEY = Library("huey", since="2.0", before="4")


@HUEY.patches("huey.api")
def _install(module: ModuleType) -> None:
    create_task = module.TaskWrapper.create_task

    def create(*args: object, **kwargs: object) -> object:
        """Each task is a class of its own."""
        cls = create_task(*args, **kwargs)
        as_unit(cls, "execute", "job", lambda _: f"{cls.__module__}.{cls.__name__}")
        return cls

    replace(module.TaskWrapper, "create_task", create)
