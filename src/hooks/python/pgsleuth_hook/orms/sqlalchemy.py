"""Reads SQLAlchemy's mappers. It never makes SQLAlchemy configure one, which could fail or change what the app does."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..library import Library
from ..patch import replace
from ..paths.roles import Role, give_role
from . import Reader, declared, names_of, readers

if TYPE_CHECKING:
    from types import FrameType, ModuleType

    from ..shapes import Call
    from . import Entry
    from .shapes import Expression, Mapper, Property

SQLALCHEMY = Library("SQLAlchemy", since="1.4", before="3")
_EAGER = ("joined", "selectin", "subquery", "immediate", False)


def _conditions(expression: Expression | None) -> int:
    if expression is None:
        return 0
    if getattr(getattr(expression, "operator", None), "__name__", None) == "and_":
        return sum(_conditions(part) for part in expression.get_children())
    return 1


def _association(relation: Property, names: dict[type, str]) -> Entry:
    entry: Entry = {"name": relation.key, "target": names[relation.mapper.class_]}
    if relation.secondary is None:
        pairs = list(relation.local_remote_pairs)
        entry["kind"] = "to-many" if relation.uselist else "to-one"
        entry["columns"] = [near.name for near, _ in pairs]
        entry["targetColumns"] = [far.name for _, far in pairs]
    else:
        ours, theirs = relation.synchronize_pairs, relation.secondary_synchronize_pairs
        # A relationship that is only a view synchronizes nothing.
        if not ours:
            pairs = list(relation.local_remote_pairs)
            ours = [pair for pair in pairs if _mentions(relation.primaryjoin, pair[1].name)]
            theirs = [pair for pair in pairs if not _mentions(relation.primaryjoin, pair[1].name)]
        pairs = [*ours, *theirs]
        entry["kind"] = "many-to-many"
        entry["columns"] = [key.name for key, _ in ours]
        entry["targetColumns"] = [key.name for key, _ in theirs]
        entry["through"] = {
            "table": relation.secondary.name,
            "columns": [link.name for _, link in ours],
            "targetColumns": [link.name for _, link in theirs],
        }
    if relation.lazy in _EAGER:
        entry["eager"] = True
    if relation.order_by or _conditions(relation.primaryjoin) + _conditions(relation.secondaryjoin) > len(pairs):
        entry["scoped"] = True
    return entry


def _mentions(expression: Expression, column: str) -> bool:
    """True if a join has this column on the link table's side."""
    if "remote" in getattr(expression, "_annotations", ()) and getattr(expression, "name", None) == column:
        return True
    return any(_mentions(part, column) for part in expression.get_children())


def _model(mapper: Mapper, names: dict[type, str]) -> Entry:
    table = mapper.local_table
    fields, associations = {}, []
    for prop in list(mapper._props.values()):
        kind = getattr(prop, "strategy_wildcard_key", None)
        if kind == "column":
            fields.update({column.name: prop.key for column in prop.columns if getattr(column, "table", None) is table})
        elif kind == "relationship" and prop.parent is mapper:
            try:
                associations.append(_association(prop, names))
            except Exception:
                continue  # It joins on something other than columns.
    return {
        "name": names[mapper.class_],
        **declared(mapper.class_),
        **({"schema": table.schema} if table.schema else {}),
        "table": table.name,
        **({"parent": names[mapper.inherits.class_]} if mapper.inherits else {}),
        "fields": fields,
        "associations": associations,
    }


def _suspended(frame: FrameType) -> FrameType | None:
    return getattr(frame.f_locals.get("context"), "gr_frame", None)


@SQLALCHEMY.patches("sqlalchemy.util.concurrency")
def _greenlets(module: ModuleType) -> None:
    """SQLAlchemy awaits the driver on behalf of a greenlet, which has the frames of a lazy load."""
    give_role(module.greenlet_spawn, Role(suspended=_suspended))


def _library(frame: FrameType) -> str | None:
    return "sql" if getattr(frame.f_locals.get("context"), "is_text", False) else None


@SQLALCHEMY.patches("sqlalchemy.engine.default")
def _text(module: ModuleType) -> None:
    """SQL that the app wrote itself, as in `text()`, has no use for a cure in the ORM's terms."""
    for name in ("do_execute", "do_execute_no_params", "do_executemany"):
        give_role(getattr(module.DefaultDialect, name), Role(library=_library))


@SQLALCHEMY.patches("sqlalchemy.orm.mapper")
def _models(module: ModuleType) -> None:
    def read() -> list[Entry]:
        mappers: list[Mapper] = [mapper for registry in module._all_registries() for mapper in registry.mappers]
        names = names_of([mapper.class_ for mapper in mappers], lambda cls: f"{cls.__module__}.{cls.__name__}")
        ready = [mapper for mapper in mappers if mapper.configured and hasattr(mapper.local_table, "fullname")]
        return [_model(mapper, names) for mapper in sorted(ready, key=lambda mapper: names[mapper.class_])]

    reader = readers["sqlalchemy"] = Reader(read)
    original: Call = module.Mapper._post_configure_properties

    def configure(*args: object, **kwargs: object) -> object:
        reader.changed()
        return original(*args, **kwargs)

    replace(module.Mapper, "_post_configure_properties", configure)
