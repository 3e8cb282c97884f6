"""Flask."""

from __future__ import annotations

from types import GeneratorType
from typing import TYPE_CHECKING

from ..context import Request, Serving, place
from ..patch import replace
from .streams import Streamed

if TYPE_CHECKING:
    from types import ModuleType

    from ..shapes import Call
    from .shapes import FlaskApp

__tracebackhide__ = True


def install(module: ModuleType) -> None:
    serve: Call = module.Flask.wsgi_app
    dispatch: Call = module.Flask.full_dispatch_request
    finalize: Call = module.Flask.finalize_request

    def wsgi_app(self: FlaskApp, environ: object, start_response: object) -> object:
        with Serving(Request()):
            return serve(self, environ, start_response)

    def full_dispatch_request(self: FlaskApp, *args: object, **kwargs: object) -> object:
        request = place.get().request
        rule = getattr(module.request, "url_rule", None) if module.request else None
        if request and rule is not None:
            request.route = f"{module.request.method} {rule.rule}"
            request.handler = self.view_functions.get(rule.endpoint)
        return dispatch(self, *args, **kwargs)

    def finalize_request(*args: object, **kwargs: object) -> object:
        response = finalize(*args, **kwargs)
        request, state = place.get().request, getattr(response, "__dict__", {})
        if request and isinstance(state.get("response"), GeneratorType):
            state["response"] = Streamed(request, state["response"])
        return response

    replace(module.Flask, "wsgi_app", wsgi_app)
    replace(module.Flask, "full_dispatch_request", full_dispatch_request)
    replace(module.Flask, "finalize_request", finalize_request)
