"""Django's admin. The rows of its lists are read by its own code, as the app's `ModelAdmin` says."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..declarations import Declaration, of_member
from ..orms.django import DJANGO
from ..paths.roles import Role, give_role

if TYPE_CHECKING:
    from types import FrameType, ModuleType


def _column(frame: FrameType) -> Declaration | None:
    names = frame.f_locals
    admin: type = type(getattr(names.get("cl"), "model_admin", None))
    column = names.get("field_name")
    return of_member(admin, str(getattr(column, "__name__", column)), "list_display")


@DJANGO.patches("django.contrib.admin.templatetags.admin_list")
def _lists(module: ModuleType) -> None:
    give_role(module.items_for_result, Role(declares=_column))
    give_role(module.results, Role(repeats="inside"))
