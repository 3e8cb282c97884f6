"""pytest. A plugin would show in the run's header and could be switched off, so its calls of its hooks are wrapped.

Plugins such as flaky replace pytest's own way to run a test, but they still call these hooks.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..context import Stage, Test
from ..imports import catch_up
from ..library import Library
from ..patch import replace
from ..process import step_aside
from .names import class_name, method_name

if TYPE_CHECKING:
    from collections.abc import Mapping
    from types import ModuleType

    from ..shapes import Call

__tracebackhide__ = True

PYTEST = Library("pytest", since="5.0", before="11")
# `conftest.py` and the test files are imported in these.
_AROUND_TESTS = ("load_initial_conftests", "configure", "sessionstart", "collection", "sessionfinish", "unconfigure")
_SETUP = frozenset(f"pytest_{name}" for name in (*_AROUND_TESTS, "fixture_setup"))
_PHASES = ("pytest_runtest_setup", "pytest_runtest_call", "pytest_runtest_teardown")
_WATCHED = _SETUP | {*_PHASES, "pytest_runtest_makereport"}


def _test_of(item: object) -> Test:
    path, separator, rest = str(getattr(item, "nodeid", "")).partition("::")
    names = rest.partition("[")[0].split("::")
    # xdist adds `@group`.
    names[-1] = method_name(names[-1].partition("@")[0], getattr(item, "function", None))
    cls = getattr(item, "cls", None)
    if isinstance(cls, type) and names[-2:-1] == [cls.__name__]:
        names[-2] = class_name(cls).rpartition(".")[2]
    file = getattr(item, "path", None) or getattr(item, "fspath", None)
    return Test(path + separator + "::".join(names), str(file) if file else None)


class _Session:
    """Follows the tests of one plugin manager."""

    test: Test | None = None

    def stage_of(self, hook: str, arguments: Mapping[str, object]) -> Stage | None:
        if hook == "pytest_runtest_setup":
            catch_up()
            self.end_test()
            self.test = _test_of(arguments["item"])
        if hook in _PHASES:
            return Stage(self.test, setup=hook != "pytest_runtest_call")
        return Stage(Stage.current.test, setup=True) if hook in _SETUP else None

    def record(self, report: object) -> None:
        if self.test and getattr(report, "outcome", None) != "passed":
            self.test.failed = True
        if getattr(report, "when", None) == "teardown":
            self.end_test()

    def end_test(self) -> None:
        test, self.test = self.test, None
        if test:
            test.end()


@PYTEST.patches("_pytest.config")
def _install(module: ModuleType) -> None:
    original: Call = module.PytestPluginManager._hookexec

    def hookexec(self: object, hook: object, methods: object, arguments: Mapping[str, object], *rest: object) -> object:
        # pluggy before 1.0 passes an object with a name.
        name = str(getattr(hook, "name", hook))
        if name not in _WATCHED:
            return original(self, hook, methods, arguments, *rest)
        session: _Session = vars(self).setdefault("_pgsleuth", _Session())
        try:
            stage = session.stage_of(name, arguments)
        except Exception as error:
            step_aside("pytest", error)
            stage = None
        if stage:
            with stage:
                return original(self, hook, methods, arguments, *rest)
        report = original(self, hook, methods, arguments, *rest)
        session.record(report)
        return report

    replace(module.PytestPluginManager, "_hookexec", hookexec)
