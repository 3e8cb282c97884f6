"""Django. WSGI, ASGI, the test clients and the live server all go through `BaseHandler`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..context import Request, Serving
from ..patch import replace
from .streams import Streamed, StreamedAsync

if TYPE_CHECKING:
    from types import ModuleType

    from ..shapes import AsyncCall, Call

__tracebackhide__ = True


def _begin(request: object) -> Request:
    def resolve() -> tuple[str, object] | None:
        match = getattr(request, "resolver_match", None)
        if match is None:
            return None
        pattern = str(match.route or "").lstrip("^")
        for anchor in ("$", r"\Z"):
            if pattern.endswith(anchor):
                pattern = pattern[: -len(anchor)]
        return f"{getattr(request, 'method', '')} /{pattern}", match.func

    return Request(resolve)


def _follow(request: Request, response: object) -> object:
    state = getattr(response, "__dict__", {})
    if "_iterator" in state and state.get("file_to_stream") is None:
        state["_iterator"] = (StreamedAsync if state.get("is_async") else Streamed)(request, state["_iterator"])
    return response


def install(module: ModuleType) -> None:
    handler = module.BaseHandler
    blocking: Call = handler.get_response

    def get_response(self: object, request: object) -> object:
        ours = _begin(request)
        with Serving(ours):
            return _follow(ours, blocking(self, request))

    replace(handler, "get_response", get_response)
    if not hasattr(handler, "get_response_async"):
        return
    awaiting: AsyncCall = handler.get_response_async

    async def get_response_async(self: object, request: object) -> object:
        ours = _begin(request)
        with Serving(ours):
            return _follow(ours, await awaiting(self, request))

    replace(handler, "get_response_async", get_response_async)
