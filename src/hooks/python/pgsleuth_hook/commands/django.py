"""Django's management commands."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from ..context import as_unit, in_phase
from ..files import is_app
from ..orms.django import DJANGO
from ..patch import within

if TYPE_CHECKING:
    from types import ModuleType

_COMMANDS = "django.core.management.commands."


def _name(args: tuple[object, ...]) -> str | None:
    """A package's command may be a server, a worker or a test runner, and so may the app's subclass of one."""
    command = type(args[0])
    modules = [cls.__module__ for cls in command.__mro__ if cls is command or ".management.commands." in cls.__module__]
    if not all(is_app(getattr(sys.modules.get(name), "__file__", None) or "<>") for name in modules):
        return None
    return command.__module__.rpartition(".")[2]


@DJANGO.patches("django.core.management.base")
def _commands(module: ModuleType) -> None:
    as_unit(module.BaseCommand, "execute", "command", _name)


@DJANGO.patches(_COMMANDS + "migrate")
def _migrate(module: ModuleType) -> None:
    """The command also sends `post_migrate`, which makes content types and permissions model by model."""
    within(module.Command, "handle", lambda _: in_phase("migration"))


@DJANGO.patches(_COMMANDS + "loaddata", _COMMANDS + "flush")
def _fixtures(module: ModuleType) -> None:
    within(module.Command, "handle", lambda _: in_phase("setup"))
