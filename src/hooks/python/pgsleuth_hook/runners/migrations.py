"""Django's and Alembic's migrations."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..context import migrating
from ..patch import within

if TYPE_CHECKING:
    from types import ModuleType


def django_command(module: ModuleType) -> None:
    """The command also sends `post_migrate`, which makes content types and permissions model by model."""
    within(module.Command, "handle", migrating)


def django_executor(module: ModuleType) -> None:
    within(module.MigrationExecutor, "migrate", migrating)


def alembic(module: ModuleType) -> None:
    within(module.MigrationContext, "run_migrations", migrating)
