"""A streamed body is produced after its handler has returned. Its request goes on until it ends or is closed."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..context import Running
from ..paths.roles import Role, give_role

if TYPE_CHECKING:
    from collections.abc import AsyncIterator, Iterator

    from ..context import Unit

__tracebackhide__ = True


class _Body:
    def __init__(self, request: Unit, parts: object) -> None:
        self._request = request
        self._inner = parts

    def __getattr__(self, name: str) -> object:
        return getattr(object.__getattribute__(self, "_inner"), name)

    def close(self) -> None:
        with Running(self._request):
            if hasattr(self._inner, "close"):
                self._inner.close()


class Streamed(_Body):
    _inner: Iterator[object]

    def __iter__(self) -> Streamed:
        return self

    def __next__(self) -> object:
        with Running(self._request, goes_on=True):
            return self._advance()

    def _advance(self) -> object:
        return next(self._inner)


class StreamedAsync(_Body):
    _inner: AsyncIterator[object]

    def __aiter__(self) -> StreamedAsync:
        return self

    async def __anext__(self) -> object:
        with Running(self._request, goes_on=True):
            return await self._advance()

    async def _advance(self) -> object:
        return await self._inner.__anext__()


give_role(Streamed._advance, Role(calls_handler=True))
give_role(StreamedAsync._advance, Role(calls_handler=True))
