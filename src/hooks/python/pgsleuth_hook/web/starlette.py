"""Starlette, and FastAPI, which is built on it."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from ..context import Request, Serving, place
from ..patch import replace

if TYPE_CHECKING:
    from types import ModuleType

    from ..shapes import AsyncCall

    Scope = dict[str, object]

__tracebackhide__ = True


class _Routed(Request):
    def __init__(self) -> None:
        super().__init__()
        # The patterns of the mounts on the way. The scope has only the paths that they matched.
        self.prefix = ""
        self.entering_mount = False

    def match(self, route: object, scope: Scope) -> None:
        # Newer FastAPI keeps the prefixes of included routers beside the route.
        extras = scope.get("fastapi")
        included = extras.get("effective_route_context") if isinstance(extras, dict) else None
        pattern = getattr(route, "path", "")
        if getattr(included, "original_route", None) is route:
            pattern = getattr(getattr(included, "starlette_route", None) or included, "path", pattern)
        self.entering_mount = not hasattr(route, "endpoint")
        if self.entering_mount:
            self.prefix += pattern
        else:
            self.route = f"{scope.get('method')} {self.prefix}{pattern}"
            self.handler = getattr(route, "endpoint", None)


def _current() -> _Routed | None:
    request = place.get().request
    return request if isinstance(request, _Routed) and request.entry else None


def _watch_routes(cls: type) -> None:
    original: AsyncCall = cls.handle  # type: ignore[attr-defined]

    async def handle(self: object, scope: Scope, receive: object, send: object) -> object:
        request = _current()
        if request and request.route is None:
            request.match(self, scope)
        return await original(self, scope, receive, send)

    replace(cls, "handle", handle)


def fastapi(module: ModuleType) -> None:
    _watch_routes(module.APIRoute)


def install(module: ModuleType) -> None:
    routing = sys.modules["starlette.routing"]
    _watch_routes(routing.Route)
    _watch_routes(routing.Mount)
    original: AsyncCall = module.Starlette.__call__

    async def call(self: object, scope: Scope, receive: object, send: object) -> object:
        outer = _current()
        if scope.get("type") != "http" or (outer and outer.entering_mount):
            return await original(self, scope, receive, send)
        with Serving(_Routed()):
            return await original(self, scope, receive, send)

    replace(module.Starlette, "__call__", call)
