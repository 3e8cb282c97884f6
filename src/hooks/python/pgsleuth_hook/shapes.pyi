"""Types that the hook's files share. Only the type checker reads this file."""

from collections.abc import Awaitable
from typing import Protocol, TypedDict

from typing_extensions import TypeAlias

Settings: TypeAlias = dict[str, str]

class Call(Protocol):
    def __call__(self, *args: object, **kwargs: object) -> object: ...

class AsyncCall(Protocol):
    def __call__(self, *args: object, **kwargs: object) -> Awaitable[object]: ...

class RunLoader(TypedDict):
    name: str
    part: str
    separator: str
    first: bool

class Redirect(TypedDict):
    original: str | None
    redirected: str | None

class Run(TypedDict):
    """The file that PGSLEUTH_HOOK_RUN names."""

    variables: dict[str, str]
    loaders: list[RunLoader]
    redirects: list[dict[str, Redirect]]
