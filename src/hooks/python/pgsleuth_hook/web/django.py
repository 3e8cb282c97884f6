"""Django's requests. WSGI, ASGI, the test clients and the live server all go through `BaseHandler`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..context import Running, Unit
from ..orms.django import DJANGO
from ..patch import replace
from ..paths.roles import Role, give_role
from .patterns import readable
from .streams import Streamed, StreamedAsync

if TYPE_CHECKING:
    from types import ModuleType

    from ..shapes import AsyncCall, Call

__tracebackhide__ = True


class _Request(Unit):
    def __init__(self, request: object) -> None:
        super().__init__("request")
        self._request = request

    def find_name(self) -> None:
        match = getattr(self._request, "resolver_match", None)
        if match is not None:
            self.name = f"{getattr(self._request, 'method', '')} /{readable(str(match.route or ''))}"
            self.handler = match.func

    def respond(self, response: object) -> bool:
        """True if the response has a body that is still to be produced."""
        self.answered_with(getattr(response, "status_code", None))
        if self.name is None:
            self.find_name()
        # A task may keep this unit for longer than the app keeps the request.
        self._request = None
        state = getattr(response, "__dict__", {})
        if "_iterator" not in state or state.get("file_to_stream") is not None:
            return False
        state["_iterator"] = (StreamedAsync if state.get("is_async") else Streamed)(self, state["_iterator"])
        state.get("_resource_closers", []).append(self.end)
        return True


@DJANGO.patches("django.core.handlers.base")
def _install(module: ModuleType) -> None:
    handler = module.BaseHandler
    blocking: Call = handler.get_response

    def get_response(self: object, request: object) -> object:
        unit = _Request(request)
        running = Running(unit)
        with running:
            response = blocking(self, request)
            running.goes_on = unit.respond(response)
            return response

    give_role(handler._get_response, Role(calls_handler=True))
    replace(handler, "get_response", get_response)
    if not hasattr(handler, "get_response_async"):
        return
    awaiting: AsyncCall = handler.get_response_async

    async def get_response_async(self: object, request: object) -> object:
        unit = _Request(request)
        running = Running(unit)
        with running:
            response = await awaiting(self, request)
            running.goes_on = unit.respond(response)
            return response

    give_role(handler._get_response_async, Role(calls_handler=True))
    replace(handler, "get_response_async", get_response_async)
