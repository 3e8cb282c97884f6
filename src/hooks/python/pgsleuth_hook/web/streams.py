"""A streamed body is produced after its handler has returned, and is still a part of the request."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..context import Serving

if TYPE_CHECKING:
    from collections.abc import AsyncIterator, Iterator

    from ..context import Request

__tracebackhide__ = True


class _Body:
    def __init__(self, request: Request, parts: object) -> None:
        self._request = request
        self._inner = parts

    def __getattr__(self, name: str) -> object:
        """Such as `close`."""
        return getattr(object.__getattribute__(self, "_inner"), name)


class Streamed(_Body):
    _inner: Iterator[object]

    def __iter__(self) -> Streamed:
        return self

    def __next__(self) -> object:
        with Serving(self._request):
            return next(self._inner)


class StreamedAsync(_Body):
    _inner: AsyncIterator[object]

    def __aiter__(self) -> StreamedAsync:
        return self

    async def __anext__(self) -> object:
        with Serving(self._request):
            return await self._inner.__anext__()
