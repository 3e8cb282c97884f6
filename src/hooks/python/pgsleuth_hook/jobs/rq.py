"""RQ."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..context import as_unit
from ..library import Library

if TYPE_CHECKING:
    from types import ModuleType

RQ = Library("rq", since="1.0", before="4")


@RQ.patches("rq.job")
def _install(module: ModuleType) -> None:
    as_unit(module.Job, "perform", "job", lambda args: getattr(args[0], "func_name", None))
