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
    finalize: Call = module.Flask.finalize_request

    def wsgi_app(self: FlaskApp, environ: dict[str, object], start_response: object) -> object:
        def resolve() -> tuple[str, object] | None:
            # The app may make request objects of its own, so Flask is asked for the one that it routed.
            rule = getattr(module.request, "url_rule", None) if module.request else None
            if rule is None:
                return None
            return f"{environ.get('REQUEST_METHOD')} {rule.rule}", self.view_functions.get(rule.endpoint)

        with Serving(Request(resolve)):
            return serve(self, environ, start_response)

    def finalize_request(*args: object, **kwargs: object) -> object:
        response = finalize(*args, **kwargs)
        request, state = place.get().request, getattr(response, "__dict__", {})
        if request and isinstance(state.get("response"), GeneratorType):
            request.resolve()
            state["response"] = Streamed(request, state["response"])
        return response

    replace(module.Flask, "wsgi_app", wsgi_app)
    replace(module.Flask, "finalize_request", finalize_request)
