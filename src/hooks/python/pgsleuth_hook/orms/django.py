"""Django's ORM: its models, its migrations, and which statements are its own."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from ..context import in_phase
from ..library import Library
from ..patch import replace, within
from ..paths.roles import Role, give_role
from . import Reader, declared, names_of, readers

if TYPE_CHECKING:
    from types import ModuleType

    from ..shapes import Call
    from . import Entry
    from .shapes import DjangoModel, Field, Options, PathInfo

DJANGO = Library("Django", since="2.2", before="7")


def _meta(model: type) -> Options:
    return cast("DjangoModel", model)._meta


def _table(options: Options) -> dict[str, str]:
    """A table in another schema is written `schema"."table`, with or without the outer quotes."""
    schema, _, table = options.db_table.strip('"').rpartition('"."')
    return {"table": table, **({"schema": schema} if schema else {})}


def _joined(step: PathInfo) -> tuple[list[str], list[str]]:
    """The columns on the near and on the far side of one join."""
    join = step.join_field
    if hasattr(join, "get_joining_fields"):
        pairs = [(near.column, far.column) for near, far in join.get_joining_fields()]
    else:
        pairs = list(join.get_joining_columns())
    return [near for near, _ in pairs], [far for _, far in pairs]


def _association(options: Options, field: Field, names: dict[type, str]) -> Entry | None:
    if hasattr(field, "fk_field"):
        key, kind = (options.get_field(name).column for name in (field.fk_field, field.ct_field))
        return {"name": field.name, "kind": "generic", "columns": [key], "targetColumns": [], "typeColumn": kind}
    reverse = field.auto_created and not field.concrete
    name = field.get_accessor_name() if reverse else field.name
    if not name or field.related_model is None:
        return None
    # The far side of a generic relation, or of a package's own kind, may be there for queries alone.
    declared_here = any(name in vars(cls) for cls in options.concrete_model.__mro__)
    if reverse and (not declared_here or hasattr(field.remote_field, "object_id_field_name")):
        return None
    target = field.related_model._meta
    entry: Entry = {"name": name, "target": names[target.concrete_model]}
    if name != field.name:
        entry["queryName"] = field.name
    if hasattr(field, "object_id_field_name"):
        key, kind = (target.get_field(n).column for n in (field.object_id_field_name, field.content_type_field_name))
        return {**entry, "kind": "to-many", "columns": [options.pk.column], "targetColumns": [key], "typeColumn": kind}
    path = field.get_path_info()
    near, far = _joined(path[0])
    if not field.many_to_many:
        return {**entry, "kind": "to-many" if field.one_to_many else "to-one", "columns": near, "targetColumns": far}
    link, keys = _joined(path[-1])
    through = {"table": _table(path[0].to_opts)["table"], "columns": far, "targetColumns": link}
    return {**entry, "kind": "many-to-many", "columns": near, "targetColumns": keys, "through": through}


def _order(options: Options) -> Entry:
    """`Meta.ordering`, if it names only plain fields. A relation would bring in the order of its own model."""
    plain = {field.attname: field.attname for field in options.concrete_fields}
    if not options.pk.is_relation:
        plain["pk"] = options.pk.attname
    order = []
    for item in options.ordering or ():
        if not isinstance(item, str) or item.lstrip("-") not in plain:
            return {}
        order.append(("-" if item.startswith("-") else "") + plain[item.lstrip("-")])
    return {"order": order} if order else {}


def _model(model: type, names: dict[type, str]) -> Entry:
    options = _meta(model)
    associations = []
    # What it inherits is in its parent's entry.
    for field in options.get_fields(include_parents=False):
        try:
            association = _association(options, field, names) if field.is_relation else None
        except Exception:
            continue  # A package's own kind of relation.
        if association:
            associations.append(association)
    parents = [names[parent] for parent in options.parents if parent in names]
    return {
        "name": names[model],
        **declared(model),
        **_table(options),
        **({"parent": parents[0]} if parents else {}),
        **_order(options),
        "fields": {field.column: field.attname for field in options.local_concrete_fields},
        "associations": associations,
    }


@DJANGO.patches("django.db.backends.utils")
def _cursor(module: ModuleType) -> None:
    give_role(module.CursorWrapper._execute_with_wrappers, Role(calls_wrappers=True))


@DJANGO.patches("django.db.migrations.executor")
def _migrations(module: ModuleType) -> None:
    within(module.MigrationExecutor, "migrate", lambda _: in_phase("migration"))


@DJANGO.patches("django.apps.registry")
def _models(registry: ModuleType) -> None:
    def read() -> list[Entry] | None:
        if not registry.apps.models_ready:
            return None
        models = [model for model in registry.apps.get_models() if not model._meta.proxy]
        names = names_of(models, lambda model: _meta(model).label)
        return [_model(model, names) for model in models]

    reader = readers["django"] = Reader(read)
    original: Call = registry.Apps.register_model

    def register_model(self: object, *args: object, **kwargs: object) -> object:
        result = original(self, *args, **kwargs)
        # Migrations have registries of their own.
        if self is registry.apps:
            reader.changed()
        return result

    replace(registry.Apps, "register_model", register_model)
