"""unittest, and what is built on it, such as Django's runner and testtools.

A subclass may run its test in its own way, so set-up is known by its functions' names, in paths/packages.py.
"""

from __future__ import annotations

import sys

from ..context import Stage, Test
from ..imports import after_import
from ..patch import replace
from .names import class_name, method_name

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType
    from unittest import TestCase

    from ..shapes import Call

# pytest and unittest leave the frames of this file out of a failure's traceback.
__tracebackhide__ = True
__unittest = True

_SETBACKS = ("failures", "errors", "skipped", "expectedFailures")


def _test_of(case: TestCase) -> Test | None:
    """`id()` is not used, as libraries put parameters in it."""
    try:
        cls, name = type(case), case._testMethodName
        name = f"{cls.__module__}.{class_name(cls)}.{method_name(name, getattr(cls, name, None))}"
        return Test(name, getattr(sys.modules.get(cls.__module__), "__file__", None))
    except Exception:
        return None


def _setbacks(result: object) -> int | None:
    """The workers of Django's `--parallel` keep no lists."""
    lists = [getattr(result, name, None) for name in _SETBACKS]
    return sum(len(each) for each in lists if isinstance(each, list)) if isinstance(lists[0], list) else None


def _watch_runs(cls: type, name: str) -> None:
    original: Call = vars(cls)[name]

    def run(self: TestCase, /, *args: object, **kwargs: object) -> object:
        # Under pytest the test has begun already.
        test = None if Stage.current.test else _test_of(self)
        if test is None:
            return original(self, *args, **kwargs)
        result = args[0] if args else kwargs.get("result")
        before = _setbacks(result)
        test.failed = True
        try:
            with Stage(test, setup=False):
                returned = original(self, *args, **kwargs)
            if before is not None:
                test.failed = _setbacks(result) != before
            return returned
        finally:
            test.end()

    replace(cls, name, run)


def _case(module: ModuleType) -> None:
    """A suite calls a test, and the call runs it. A subclass may override either method."""
    _watch_runs(module.TestCase, "__call__")
    _watch_runs(module.TestCase, "run")


def _result(module: ModuleType) -> None:
    original: Call = module.TestResult.addSuccess

    def add_success(*args: object, **kwargs: object) -> object:
        if Stage.current.test:
            Stage.current.test.failed = False
        return original(*args, **kwargs)

    replace(module.TestResult, "addSuccess", add_success)


def _async_case(module: ModuleType) -> None:
    original: Call = module.IsolatedAsyncioTestCase._callTestMethod

    def call(*args: object, **kwargs: object) -> object:
        """A new stage, so that a task which `asyncSetUp` started is no longer set-up."""
        with Stage(Stage.current.test, setup=False):
            return original(*args, **kwargs)

    replace(module.IsolatedAsyncioTestCase, "_callTestMethod", call)


after_import("unittest.case", _case)
after_import("unittest.result", _result)
after_import("unittest.async_case", _async_case)
