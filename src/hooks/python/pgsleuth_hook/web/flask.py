"""Flask."""

from __future__ import annotations

from types import GeneratorType
from typing import TYPE_CHECKING

from ..context import Running, Unit, current_unit
from ..library import Library
from ..patch import replace
from ..paths.roles import Role, give_role
from .streams import Streamed

if TYPE_CHECKING:
    from types import ModuleType

    from ..shapes import Call
    from .shapes import FlaskApp

__tracebackhide__ = True

FLASK = Library("Flask", since="1.0", before="4")


class _Request(Unit):
    streams = False


@FLASK.patches("flask.app")
def _install(module: ModuleType) -> None:
    serve: Call = module.Flask.wsgi_app
    dispatch: Call = module.Flask.full_dispatch_request
    finalize: Call = module.Flask.finalize_request

    def wsgi_app(self: FlaskApp, environ: object, start_response: object) -> object:
        request = _Request("request")
        running = Running(request)
        with running:
            body = serve(self, environ, start_response)
            running.goes_on = request.streams
            return body

    def full_dispatch_request(self: FlaskApp, *args: object, **kwargs: object) -> object:
        request = current_unit()
        rule = getattr(module.request, "url_rule", None) if module.request else None
        if isinstance(request, _Request) and rule is not None:
            request.name = f"{module.request.method} {rule.rule}"
            request.handler = self.view_functions.get(rule.endpoint)
        return dispatch(self, *args, **kwargs)

    def finalize_request(*args: object, **kwargs: object) -> object:
        response = finalize(*args, **kwargs)
        request, state = current_unit(), getattr(response, "__dict__", {})
        if isinstance(request, _Request):
            request.answered_with(getattr(response, "status_code", None))
            request.streams = isinstance(state.get("response"), GeneratorType)
            if request.streams:
                state["response"] = Streamed(request, state["response"])
        return response

    give_role(module.Flask.dispatch_request, Role(calls_handler=True))
    replace(module.Flask, "wsgi_app", wsgi_app)
    replace(module.Flask, "full_dispatch_request", full_dispatch_request)
    replace(module.Flask, "finalize_request", finalize_request)
