"""Django's templates. The node that is being rendered has its file and line."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..declarations import Declaration
from ..files import absolute
from ..orms.django import DJANGO
from ..paths.roles import Role, give_role

if TYPE_CHECKING:
    from types import FrameType, ModuleType

_lines: dict[tuple[object, object], Declaration | None] = {}


def _node(frame: FrameType) -> Declaration | None:
    node = frame.f_locals.get("self")
    try:
        place = file, line = node.origin.name, node.token.lineno  # type: ignore[union-attr]
    except AttributeError:
        return None
    if place not in _lines:
        # A template that was made from a string has a name such as `<unknown source>`.
        is_file = isinstance(file, str) and isinstance(line, int) and not file.startswith("<")
        _lines[place] = Declaration(absolute(file), line, "template", range(0)) if is_file else None
    return _lines[place]


@DJANGO.patches("django.template.base")
def _nodes(module: ModuleType) -> None:
    give_role(module.Node.render_annotated, Role(declares=_node))


@DJANGO.patches("django.template.defaulttags")
def _loops(module: ModuleType) -> None:
    give_role(module.ForNode.render, Role(repeats="inside"))
