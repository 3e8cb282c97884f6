"""Starts pgsleuth's hook, then the `sitecustomize` that this file hides. Any Python can run this file.

coverage.py can start before this file does, so all of it is excluded from a user's figures.
"""

import os  # pragma: no cover
import sys  # pragma: no cover


def _note_old_python(this):  # pragma: no cover
    # type: (object) -> None
    """Python 2 empties a module that nothing refers to, so it is given `this` one."""
    path = os.environ.get("PGSLEUTH_HOOK_NOTES")
    if path and {"psycopg", "psycopg2", "asyncpg"} & set(sys.modules) and os.access(os.path.dirname(path), os.W_OK):
        with open(path, "a") as notes:
            notes.write('{"runtime":"python","kind":"stepped-aside","detail":"Python is older than 3.8"}\n')


def _start(oldest=(3, 8)):  # pragma: no cover
    # type: (tuple[int, int]) -> None
    if sys.version_info >= oldest:
        folder = os.path.dirname(os.path.abspath(__file__))
        with open(os.path.join(folder, "pgsleuth_hook", "loader.py"), "rb") as source:
            code = compile(source.read(), "<pgsleuth_hook/loader.py>", "exec")
        exec(code, {"__name__": "pgsleuth_hook.loader", "FOLDER": folder})
    else:
        import atexit

        atexit.register(_note_old_python, sys.modules.get(__name__))


def _chain():  # pragma: no cover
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


try:  # pragma: no cover
    _start()
except Exception:  # pragma: no cover
    pass
_chain()  # pragma: no cover
