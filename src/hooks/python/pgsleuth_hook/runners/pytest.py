"""pytest. Its functions are wrapped, as a plugin would show in the run's header and could be switched off."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..context import Stage, Test, setting_up
from ..patch import replace, within

if TYPE_CHECKING:
    from types import ModuleType

    from ..shapes import Call

__tracebackhide__ = True


def runner(module: ModuleType) -> None:
    original: Call = module.call_and_report
    test: Test | None = None

    def call_and_report(item: object, when: str, *args: object, **kwargs: object) -> object:
        nonlocal test
        if when == "setup":
            file = getattr(item, "path", None) or getattr(item, "fspath", None)
            test = Test(str(getattr(item, "nodeid", "")), str(file) if file else None)
        with Stage(test, setup=when != "call"):
            return original(item, when, *args, **kwargs)

    replace(module, "call_and_report", call_and_report)


def fixtures(module: ModuleType) -> None:
    """A test can ask for a fixture while it runs."""
    within(module.FixtureDef, "execute", setting_up)


def config(module: ModuleType) -> None:
    """`conftest.py` is imported while the arguments are parsed."""
    within(module.Config, "parse", setting_up)


def session(module: ModuleType) -> None:
    within(module, "wrap_session", setting_up)
