"""Alembic."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..context import in_phase
from ..library import Library
from ..patch import within

if TYPE_CHECKING:
    from types import ModuleType

ALEMBIC = Library("alembic", since="1.0", before="3")


@ALEMBIC.patches("alembic.runtime.migration")
def _install(module: ModuleType) -> None:
    within(module.MigrationContext, "run_migrations", lambda _: in_phase("migration"))
