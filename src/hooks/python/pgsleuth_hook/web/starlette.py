"""Starlette, and FastAPI, which is built on it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..context import Running, Unit, current_unit
from ..library import Library
from ..patch import replace
from ..paths.roles import Role, give_role

if TYPE_CHECKING:
    from types import ModuleType

    from ..shapes import AsyncCall

    Scope = dict[str, object]

__tracebackhide__ = True

FASTAPI = Library("fastapi", since="0.60", before="2")
STARLETTE = Library("starlette", since="0.13", before="2")


class _Routed(Unit):
    def __init__(self) -> None:
        super().__init__("request")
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
            self.name = f"{scope.get('method')} {self.prefix}{pattern}"
            self.handler = getattr(route, "endpoint", None)


def _current() -> _Routed | None:
    request = current_unit()
    return request if isinstance(request, _Routed) else None


def _watch_routes(cls: type) -> None:
    original: AsyncCall = cls.handle  # type: ignore[attr-defined]

    async def handle(self: object, scope: Scope, receive: object, send: object) -> object:
        request = _current()
        if request and request.name is None:
            request.match(self, scope)
        return await original(self, scope, receive, send)

    give_role(handle, Role(calls_handler=True))
    replace(cls, "handle", handle)


@FASTAPI.patches("fastapi.routing")
def _fastapi(module: ModuleType) -> None:
    _watch_routes(module.APIRoute)


@STARLETTE.patches("starlette.routing")
def _routing(module: ModuleType) -> None:
    _watch_routes(module.Route)
    _watch_routes(module.Mount)


@STARLETTE.patches("starlette.applications")
def _application(module: ModuleType) -> None:
    original: AsyncCall = module.Starlette.__call__

    async def call(self: object, scope: Scope, receive: object, send: AsyncCall) -> object:
        outer = _current()
        if scope.get("type") != "http" or (outer and outer.entering_mount):
            return await original(self, scope, receive, send)
        request = _Routed()

        async def watch_status(message: Scope) -> object:
            if not request.failed:
                request.answered_with(message.get("status"))
            return await send(message)

        with Running(request):
            return await original(self, scope, receive, watch_status)

    replace(module.Starlette, "__call__", call)
