"""graphql-core, and so Strawberry, Graphene and Ariadne. An operation is a unit, and a field's resolver is a frame."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING

from ..context import Running, Unit
from ..declarations import of_function, of_member
from ..files import is_app
from ..library import Library
from ..patch import replace
from ..paths.roles import Role, give_role

if TYPE_CHECKING:
    from collections.abc import Awaitable
    from types import FrameType, ModuleType

    from ..declarations import Declaration
    from .shapes import GraphQLExecutor, GraphQLType

__tracebackhide__ = True

GRAPHQL_CORE = Library("graphql-core", since="3.1", before="4")
# These have the field's `info` while its resolver runs, and while its result is read. Versions differ in which exist.
_FIELDS = ("resolve_field", "execute_field", "complete_awaitable_value", "complete_awaitable_list_item_value")
_LISTS = ("complete_list_value", "complete_iterable_value", "complete_async_iterator_value")


def _snake_case(name: str) -> str:
    return "".join(f"_{letter.lower()}" if letter.isupper() else letter for letter in name)


@lru_cache(maxsize=4096)
def _declaration(parent: GraphQLType, name: str) -> Declaration | None:
    """The app's resolver, at its `return`, since a lazy queryset is read after that. Or else the field's own line."""
    field = parent.fields.get(name)
    strawberry = (getattr(field, "extensions", None) or {}).get("strawberry-definition")
    cls = getattr(strawberry, "origin", None) or getattr(parent, "graphene_type", None)
    attribute = getattr(strawberry, "python_name", None) or _snake_case(name)
    resolvers = (
        getattr(getattr(strawberry, "base_resolver", None), "wrapped_func", None),
        getattr(cls, f"resolve_{attribute}", None),
        getattr(field, "resolve", None),
    )
    for resolver in resolvers:
        found = of_function(resolver, at_return=True)
        if found and is_app(found.file):
            return found
    return of_member(cls, attribute) if isinstance(cls, type) else None


def _field(frame: FrameType) -> Declaration | None:
    info = frame.f_locals.get("info")
    return _declaration(info.parent_type, info.field_name) if info is not None else None


def _name(executor: GraphQLExecutor) -> str | None:
    """A field's alias is the client's choice, so its name is used."""
    named = (executor.operation, *executor.operation.selection_set.selections)
    return next((node.name.value for node in named if getattr(node, "name", None)), None)


def _has_errors(executor: GraphQLExecutor) -> bool:
    return bool(getattr(getattr(executor, "collected_errors", executor), "errors", None))


async def _finish(operation: Unit, executor: GraphQLExecutor, result: Awaitable[object]) -> object:
    with Running(operation):
        answer = await result
        operation.failed = _has_errors(executor)
        return answer


@GRAPHQL_CORE.patches("graphql.execution")
def _install(module: ModuleType) -> None:
    cls = vars(module).get("Executor") or module.ExecutionContext
    original = cls.execute_operation

    def execute_operation(self: GraphQLExecutor, /, *args: object, **kwargs: object) -> object:
        operation = Unit("graphql", _name(self))
        running = Running(operation)
        with running:
            result = original(self, *args, **kwargs)
            operation.failed = _has_errors(self)
            running.goes_on = self.is_awaitable(result)
        return _finish(operation, self, result) if running.goes_on else result

    replace(cls, "execute_operation", execute_operation)
    for name in vars(cls).keys() & _FIELDS:
        give_role(getattr(cls, name), Role(declares=_field), nested=True)
    for name in vars(cls).keys() & _LISTS:
        give_role(getattr(cls, name), Role(declares=_field, repeats="caller"), nested=True)
