"""Django REST framework. A serializer reads associations in its own code, as the app's fields say."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..declarations import Declaration, of_member
from ..library import Library
from ..paths.roles import Role, give_role

if TYPE_CHECKING:
    from types import FrameType, ModuleType

REST_FRAMEWORK = Library("djangorestframework", since="3.10", before="4")


def _field(frame: FrameType) -> Declaration | None:
    names = frame.f_locals
    name = getattr(names.get("field"), "field_name", None)
    serializer: type = type(names.get("self"))
    return of_member(serializer, name) if isinstance(name, str) else None


@REST_FRAMEWORK.patches("rest_framework.serializers")
def _install(module: ModuleType) -> None:
    give_role(module.Serializer.to_representation, Role(declares=_field))
    give_role(module.ListSerializer.to_representation, Role(repeats="caller"))
