"""Which files are the app's own, and where its classes and handlers are declared."""

from __future__ import annotations

import os
import re
import sys
from functools import lru_cache, partial
from typing import TYPE_CHECKING

from .process import ROOT

if TYPE_CHECKING:
    from .shapes import Frame

_INSTALLED = re.compile(r"[\\/](site-packages|dist-packages|__pypackages__|[^\\/]+\.egg)[\\/]")
_CLASS = re.compile(r"^([ \t]*)class[ \t]+(\w+)")
# The runtime, the hook, and the commands that packages install.
_FOREIGN = tuple(
    os.path.join(folder, "")
    for folder in (
        os.path.dirname(os.__file__),
        os.path.dirname(os.path.dirname(os.path.abspath(__file__))),
        os.path.join(sys.prefix, "Scripts" if os.name == "nt" else "bin"),
        os.path.expanduser("~/.local/bin"),
        "/usr/local/bin",
    )
)


def absolute(file: str) -> str:
    return os.path.normpath(os.path.join(ROOT, file))


@lru_cache(maxsize=256)
def _holds_packages(folder: str) -> bool:
    """True of a folder that `pip install --target` filled, unless the project is in it too."""
    if os.path.join(ROOT, "").startswith(folder):
        return False
    try:
        return any(name.endswith(".dist-info") for name in os.listdir(folder))
    except OSError:
        return False


@lru_cache(maxsize=8192)
def is_app(file: str) -> bool:
    # Generated code has a name such as `<string>`.
    if file.startswith("<"):
        return False
    path = absolute(file)
    if path.startswith(_FOREIGN) or _INSTALLED.search(path):
        return False
    folders = (os.path.join(absolute(entry), "") for entry in sys.path if isinstance(entry, str))
    return not any(path.startswith(folder) and _holds_packages(folder) for folder in folders)


@lru_cache(maxsize=512)
def _class_lines(file: str) -> dict[tuple[str, bool], int]:
    """The line of each class, by its name and whether it is nested. `inspect` would parse the file for each."""
    try:
        with open(file, encoding="utf-8", errors="replace") as source:
            found = ((_CLASS.match(text), line) for line, text in enumerate(source, 1))
            return {(match[2], bool(match[1])): line for match, line in found if match}
    except OSError:
        return {}


def class_frame(cls: type) -> Frame | None:
    file = getattr(sys.modules.get(cls.__module__), "__file__", None)
    if not isinstance(file, str):
        return None
    lines = _class_lines(absolute(file))
    nested = "." in cls.__qualname__
    line = lines.get((cls.__name__, nested)) or lines.get((cls.__name__, not nested))
    return (absolute(file), line, cls.__name__) if line else None


def handler_frame(handler: object) -> Frame | None:
    """Looks through decorators and `as_view()` for what the app wrote."""
    for _ in range(32):
        inner = (
            getattr(handler, "view_class", None)
            or getattr(handler, "cls", None)
            or getattr(handler, "__wrapped__", None)
            or (handler.func if isinstance(handler, partial) else None)
        )
        if inner is None or isinstance(handler, type):
            break
        handler = inner
    code = getattr(handler, "__code__", None)
    if code is not None:
        return absolute(code.co_filename), code.co_firstlineno, code.co_name
    return class_frame(handler if isinstance(handler, type) else type(handler))
