"""Click, and so Flask's commands and Typer, of which newer versions have a copy of it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..context import as_unit
from ..library import Library

if TYPE_CHECKING:
    from types import ModuleType

CLICK = Library("click", since="7.0", before="10")
TYPER = Library("typer", since="0.1", before="2")


def _name(args: tuple[object, ...]) -> str | None:
    """A package's command may be a server or a worker, as those of uvicorn and Celery are."""
    from ..declarations import of_handler

    command, context = args[:2]
    if of_handler(getattr(command, "callback", None)) is None:
        return None
    # The outermost name is the program's, which depends on how it was started.
    names: list[str] = []
    while getattr(context, "parent", None) is not None:
        names.insert(0, str(getattr(context, "info_name", "")))
        context = getattr(context, "parent", None)
    return " ".join(names) or getattr(command, "name", None)


@CLICK.patches("click.core")
@TYPER.patches("typer._click.core")
def _install(module: ModuleType) -> None:
    as_unit(module.Command, "invoke", "command", _name)
