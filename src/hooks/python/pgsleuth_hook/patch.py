"""Puts a wrapper in the place of a library's function."""

from __future__ import annotations

from functools import update_wrapper

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from contextlib import AbstractContextManager

    from .shapes import AsyncCall, Call

    Scope = Callable[[], AbstractContextManager[object]]

# pytest leaves the frames of this file out of a failure's traceback.
__tracebackhide__ = True


def replace(owner: object, name: str, wrapper: object) -> None:
    """The wrapper takes the name, the text and the attributes of what it replaces."""
    assert callable(wrapper)
    setattr(owner, name, update_wrapper(wrapper, getattr(owner, name)))


def within(owner: object, name: str, scope: Scope) -> None:
    """Makes each call of a function run within a new `scope()`."""
    original: Call = getattr(owner, name)

    def wrapper(*args: object, **kwargs: object) -> object:
        with scope():
            return original(*args, **kwargs)

    replace(owner, name, wrapper)


def within_async(owner: object, name: str, scope: Scope) -> None:
    original: AsyncCall = getattr(owner, name)

    async def wrapper(*args: object, **kwargs: object) -> object:
        with scope():
            return await original(*args, **kwargs)

    replace(owner, name, wrapper)
