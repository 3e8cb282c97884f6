"""Types that the parts share. Only the type checker reads this file."""

from collections.abc import Awaitable
from typing import Protocol

from typing_extensions import TypeAlias

# A file, a line and a function.
Frame: TypeAlias = tuple[str, int, str]
Settings: TypeAlias = dict[str, str]

class Call(Protocol):
    def __call__(self, *args: object, **kwargs: object) -> object: ...

class AsyncCall(Protocol):
    def __call__(self, *args: object, **kwargs: object) -> Awaitable[object]: ...
