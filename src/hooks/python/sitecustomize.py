"""Starts pgsleuth's hook, then the `sitecustomize` that this file hides. Any Python can run this file."""

import os
import sys

OLDEST = (3, 8)


def _note_old_python(this):
    # type: (object) -> None
    """Python 2 empties a module that nothing refers to, so it is given `this` one."""
    path = os.environ.get("PGSLEUTH_HOOK_NOTES")
    if path and {"psycopg", "psycopg2", "asyncpg"} & set(sys.modules) and os.access(os.path.dirname(path), os.W_OK):
        with open(path, "a") as notes:
            notes.write('{"runtime":"python","kind":"stepped-aside","detail":"Python is older than 3.8"}\n')


def _start():
    # type: () -> None
    if sys.version_info >= OLDEST:
        import pgsleuth_hook

        pgsleuth_hook.install()
    else:
        import atexit

        atexit.register(_note_old_python, sys.modules.get(__name__))


def _chain():
    # type: () -> None
    folder = os.path.dirname(os.path.abspath(__file__))
    sys.path[:] = [entry for entry in sys.path if os.path.abspath(entry) != folder]
    this = sys.modules.pop("sitecustomize", None)
    try:
        __import__("sitecustomize")
    except ImportError as error:
        if getattr(error, "name", "sitecustomize") != "sitecustomize":
            raise
    finally:
        if this is not None:
            sys.modules.setdefault("sitecustomize", this)


try:
    _start()
except Exception:
    pass
_chain()
