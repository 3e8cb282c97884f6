"""How a file of the hook declares the modules that it patches, and the versions that it knows."""

from __future__ import annotations

import os
import sys

from .imports import after_import
from .process import note

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .imports import Patch


def _numbers(version: str) -> list[int]:
    """`2.1rc1 (dt dec)` is 2.1."""
    digits = "".join(character if character.isdigit() else " " for character in version)
    return [int(part) for part in digits.split()[:2]]


class Library:
    """An installed package, under its name on PyPI. It is patched from version `since`, and `before` is too new."""

    def __init__(self, name: str, since: str, before: str) -> None:
        self._name = name
        self._since = _numbers(since)
        self._before = _numbers(before)

    def patches(self, *modules: str) -> Callable[[Patch], Patch]:
        """Decorates a function that is given each of these modules once it has been imported."""

        def register(patch: Patch) -> Patch:
            for name in modules:
                after_import(name, lambda module: patch(module) if self._is_known(module.__name__) else None)
            return patch

        return register

    def _is_known(self, module: str) -> bool:
        version = self._version(vars(sys.modules[module.partition(".")[0]]))
        # A copy that is vendored or bundled may not tell its version. A patch that does not fit it leaves a note.
        if version is None or self._since <= _numbers(version) < self._before:
            return True
        note("stepped-aside", f"{self._name} {version} is not known")
        return False

    def _version(self, package: dict[str, object]) -> str | None:
        """`importlib.metadata` is slow to import, and calls functions that tests mock."""
        stated = package.get("__version__")
        if isinstance(stated, str) and stated[:1].isdigit():
            return stated.split()[0]
        prefix, suffix = self._name.lower().replace("-", "_") + "-", ".dist-info"
        try:
            beside = os.listdir(os.path.dirname(os.path.dirname(str(package.get("__file__")))))
        except OSError:
            return None
        found = [name for name in beside if name.endswith(suffix) and name.lower().startswith(prefix)]
        return found[0][len(prefix) : -len(suffix)] if found else None
