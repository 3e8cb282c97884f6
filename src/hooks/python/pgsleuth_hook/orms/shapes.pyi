"""What the hook uses of each ORM. Only the type checker reads this file."""

from collections.abc import Iterable, Mapping, Sequence
from enum import Enum
from typing import Protocol

class DjangoModel(Protocol):
    _meta: Options

class PathInfo(Protocol):
    join_field: Field
    to_opts: Options

class Field(Protocol):
    """A field, or the far side of a relation."""

    name: str
    attname: str
    column: str
    model: DjangoModel
    related_model: DjangoModel | None
    remote_field: Field
    is_relation: bool
    auto_created: bool
    concrete: bool
    many_to_many: bool
    one_to_many: bool
    ct_field: str
    fk_field: str
    content_type_field_name: str
    object_id_field_name: str
    def get_accessor_name(self) -> str | None: ...
    def get_path_info(self) -> Sequence[PathInfo]: ...
    def get_joining_columns(self) -> Sequence[tuple[str, str]]: ...
    def get_joining_fields(self) -> Sequence[tuple[Field, Field]]: ...

class Options(Protocol):
    label: str
    db_table: str
    proxy: bool
    pk: Field
    concrete_model: type
    parents: Mapping[type, object]
    ordering: Sequence[object] | None
    concrete_fields: Sequence[Field]
    local_concrete_fields: Sequence[Field]
    def get_field(self, name: str) -> Field: ...
    def get_fields(self, include_parents: bool) -> Sequence[Field]: ...

class Query(Protocol):
    deferred_loading: tuple[Iterable[str], bool]

class QuerySet(Protocol):
    query: Query
    _prefetch_related_lookups: Sequence[object]

class Lookup(Protocol):
    def get_current_prefetch_to(self, level: int) -> str: ...

class Table(Protocol):
    name: str
    schema: str | None

class Column(Protocol):
    name: str

class Expression(Protocol):
    def get_children(self) -> Iterable[Expression]: ...

class Property(Protocol):
    """A column's property, or a relationship."""

    key: str
    parent: Mapper
    columns: Sequence[Column]
    mapper: Mapper
    direction: Enum
    uselist: bool
    lazy: object
    order_by: object
    secondary: Table | None
    primaryjoin: Expression
    secondaryjoin: Expression | None
    local_remote_pairs: Sequence[tuple[Column, Column]]
    synchronize_pairs: Sequence[tuple[Column, Column]]
    secondary_synchronize_pairs: Sequence[tuple[Column, Column]]

class Mapper(Protocol):
    class_: type
    configured: bool
    inherits: Mapper | None
    local_table: Table
    _props: Mapping[str, Property]
