"""unittest, and Django's runner. All that they run is set-up, but for a test's own method."""

from __future__ import annotations

import sys

from ..context import Stage, Test, setting_up, testing
from ..patch import replace, within

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType
    from unittest import TestCase

    from ..shapes import Call

# pytest and unittest leave the frames of this file out of a failure's traceback.
__tracebackhide__ = True
__unittest = True


def _test_of(case: TestCase) -> Test | None:
    try:
        return Test(str(case.id()), getattr(sys.modules.get(type(case).__module__), "__file__", None))
    except Exception:
        return None


def _watch_method(cls: type) -> None:
    original: Call = vars(cls)["_callTestMethod"]

    def call(*args: object, **kwargs: object) -> object:
        with testing():
            return original(*args, **kwargs)

    replace(cls, "_callTestMethod", call)


def case(module: ModuleType) -> None:
    _watch_method(module.TestCase)
    original: Call = module.TestCase.run

    def run(self: TestCase, *args: object, **kwargs: object) -> object:
        # Under pytest the test has its name already.
        with Stage(Stage.current.test or _test_of(self), setup=True):
            return original(self, *args, **kwargs)

    replace(module.TestCase, "run", run)


def async_case(module: ModuleType) -> None:
    _watch_method(module.IsolatedAsyncioTestCase)


def suite(module: ModuleType) -> None:
    within(module.TestSuite, "run", setting_up)


def main(module: ModuleType) -> None:
    within(module.TestProgram, "__init__", setting_up)


def django_runner(module: ModuleType) -> None:
    within(module.DiscoverRunner, "run_tests", setting_up)
    # What a worker of `--parallel` runs first.
    within(module, "_init_worker", setting_up)
