"""Django's tasks, and django-tasks, which brings them to versions before 6. Every backend calls these methods."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..context import as_unit
from ..library import Library
from ..orms.django import DJANGO

if TYPE_CHECKING:
    from types import ModuleType

DJANGO_TASKS = Library("django-tasks", since="0.9", before="2")


@DJANGO.patches("django.tasks.base")
@DJANGO_TASKS.patches("django_tasks.base")
def _install(module: ModuleType) -> None:
    for method in ("call", "acall"):
        as_unit(module.Task, method, "job", lambda args: getattr(args[0], "module_path", None))
