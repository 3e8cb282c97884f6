"""Whose a file is: the app's, an installed package's or the runtime's."""

from __future__ import annotations

import os
import re
import sys
from functools import lru_cache

from .process import ROOT

APP, PACKAGE, RUNTIME = "app", "package", "runtime"

_INSTALLED = re.compile(r"[\\/](site-packages|dist-packages|__pypackages__|[^\\/]+\.egg)[\\/]")
_TEST = re.compile(r"(^|[\\/])(tests?[\\/]|(tests?|conftest|test_[^\\/]*|[^\\/]*_tests?)\.py$)")
_ROOT = os.path.join(ROOT, "")
# The standard library, and the commands that packages install.
_RUNTIME = tuple(
    os.path.join(folder, "")
    for folder in (
        os.path.dirname(os.__file__),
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
    if _ROOT.startswith(folder):
        return False
    try:
        return any(name.endswith(".dist-info") for name in os.listdir(folder))
    except OSError:
        return False


@lru_cache(maxsize=8192)
def owner(file: str) -> str:
    # Generated code has a name such as `<string>`, and so has the hook's.
    if file.startswith("<"):
        return RUNTIME
    path = absolute(file)
    if _INSTALLED.search(path):
        return PACKAGE
    if path.startswith(_RUNTIME):
        return RUNTIME
    folders = (os.path.join(absolute(entry), "") for entry in sys.path if isinstance(entry, str))
    return PACKAGE if any(path.startswith(folder) and _holds_packages(folder) for folder in folders) else APP


def is_app(file: str) -> bool:
    return owner(file) == APP


def is_test(path: str) -> bool:
    """By the usual names. The folders above the project say nothing about a file in it."""
    return bool(_TEST.search(path[len(_ROOT) :] if path.startswith(_ROOT) else os.path.basename(path)))
