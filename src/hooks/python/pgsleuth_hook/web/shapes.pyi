"""What the hook uses of each framework. Only the type checker reads this file."""

from collections.abc import Mapping, Sequence
from typing import Protocol

class FlaskApp(Protocol):
    view_functions: Mapping[str, object]

class GraphQLName(Protocol):
    value: str

class GraphQLSelections(Protocol):
    selections: Sequence[GraphQLNode]

class GraphQLNode(Protocol):
    name: GraphQLName
    selection_set: GraphQLSelections

class GraphQLExecutor(Protocol):
    operation: GraphQLNode
    def is_awaitable(self, value: object) -> bool: ...

class GraphQLType(Protocol):
    fields: Mapping[str, object]
