"""Runs a part of the hook just after the app has imported the module that it is for."""

from __future__ import annotations

import sys

from .process import step_aside

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from importlib.abc import Loader
    from importlib.machinery import ModuleSpec
    from types import ModuleType

_waiting: dict[str, str] = {}
_known: set[str] = set()
_finding: set[str] = set()


def _run(name: str, module: ModuleType) -> None:
    part = _waiting.pop(name, None)
    if part is None:
        return
    file, function = part.split(":")
    try:
        getattr(__import__(f"{__package__}.{file}", fromlist=[function]), function)(module)
    except Exception as error:
        step_aside(name, error)


class _Loader:
    """Stands in for a module's loader until the module runs, and leaves no trace on it."""

    def __init__(self, spec: ModuleSpec, loader: Loader) -> None:
        self._spec = spec
        self._loader = loader

    def __getattr__(self, name: str) -> object:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        module.__loader__ = self._spec.loader = self._loader
        self._loader.exec_module(module)
        _run(self._spec.name, module)


class _Finder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        # Another finder that delegates, as this one does, comes back here.
        if name not in _waiting or name in _finding:
            return None
        _finding.add(name)
        try:
            for finder in sys.meta_path:
                spec = finder.find_spec(name, path, target) if hasattr(finder, "find_spec") else None
                if spec is not None:
                    if spec.loader is not None and hasattr(spec.loader, "exec_module"):
                        spec.loader = _Loader(spec, spec.loader)  # type: ignore[assignment]
                    return spec
            return None
        finally:
            _finding.discard(name)


def catch_up() -> None:
    """Finds modules that were loaded earlier, or by a finder ahead of ours, as pytest's is for its plugins."""
    for name in list(_waiting):
        module = sys.modules.get(name)
        if module is not None and not getattr(getattr(module, "__spec__", None), "_initializing", False):
            _run(name, module)


def watch(parts: dict[str, str]) -> None:
    if not _known:
        sys.meta_path.insert(0, _Finder())
    _waiting.update({name: part for name, part in parts.items() if name not in _known})
    _known.update(parts)
    catch_up()
