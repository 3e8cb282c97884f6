"""Loads a library's file of the hook when the app imports the library, and patches each module as it is imported."""

from __future__ import annotations

import sys
from _thread import get_ident

from .process import step_aside

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from importlib.abc import Loader
    from importlib.machinery import ModuleSpec
    from types import ModuleType

    Patch = Callable[[ModuleType], None]

# By the name of the app's module: the hook's file that is still to be loaded, the patches, and what was last patched.
_files: dict[str, str] = {}
_patches: dict[str, list[Patch]] = {}
_patched: dict[tuple[str, Patch], ModuleType] = {}
_finding: set[tuple[int, str]] = set()


def after_import(name: str, patch: Patch) -> None:
    """The patch runs again if the module is forgotten and imported anew, as under `pytest --cov=package.module`."""
    _patches.setdefault(name, []).append(patch)


def _load_file(name: str) -> None:
    file = _files.pop(name, None)
    if file is not None:
        try:
            __import__(file, globals(), level=1)
        except Exception as error:
            step_aside(name, error)


def _patch(name: str, module: ModuleType, again: bool) -> None:
    for patch in _patches.get(name, ()):
        if again or _patched.get((name, patch)) is not module:
            _patched[name, patch] = module
            try:
                patch(module)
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
        if self._spec.name in _files:
            _load_file(self._spec.name)
            catch_up()
        self._loader.exec_module(module)
        _patch(self._spec.name, module, again=True)


class _Finder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name not in _files and name not in _patches:
            return None
        # Another finder that delegates, as this one does, comes back here.
        search = (get_ident(), name)
        if search in _finding:
            return None
        _finding.add(search)
        try:
            for finder in sys.meta_path:
                spec = finder.find_spec(name, path, target) if hasattr(finder, "find_spec") else None
                if spec is not None:
                    if spec.loader is not None and hasattr(spec.loader, "exec_module"):
                        spec.loader = _Loader(spec, spec.loader)  # type: ignore[assignment]
                    return spec
            return None
        finally:
            _finding.discard(search)


def catch_up() -> None:
    """Finds modules that were loaded earlier, or by a finder ahead of ours, as pytest's is for its plugins."""
    for name in [name for name in list(_files) if name in sys.modules]:
        _load_file(name)
    for name in list(_patches):
        module = sys.modules.get(name)
        # A test may have put a mock in a module's place.
        if type(module) is type(sys) and not getattr(module.__spec__, "_initializing", False):
            _patch(name, module, again=False)


def watch(files: dict[str, str]) -> None:
    _files.update(files)
    sys.meta_path.insert(0, _Finder())
    catch_up()
