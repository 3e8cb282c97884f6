"""Notes the use of a database or a driver that pgsleuth cannot follow."""

from __future__ import annotations

import sys

from ..patch import replace
from ..process import NOTES, note

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType

    from ..shapes import Call

__tracebackhide__ = True

# Packages that open SQLite on the app's behalf. Others, such as coverage.py, keep their own data in it.
_ORMS = ("django", "sqlalchemy", "peewee", "playhouse", "aiosqlite", "pony", "piccolo", "trytond")


class _Connect:
    """Like the built-in that it replaces, and unlike a function, it does not become a method when put in a class."""

    def __init__(self, original: Call) -> None:
        self._original = original

    def __reduce__(self) -> tuple[object, ...]:
        return _Connect, (self._original,)

    def __call__(self, *args: object, **kwargs: object) -> object:
        try:
            from ..files import is_app

            caller = sys._getframe(1)
            if str(caller.f_globals.get("__name__")).split(".")[0] in _ORMS or is_app(caller.f_code.co_filename):
                note("other-database", "SQLite")
        except Exception:
            pass
        return self._original(*args, **kwargs)


def sqlite(module: ModuleType) -> None:
    if NOTES:
        replace(module, "connect", _Connect(module.connect))


def _note_instances(cls: type, kind: str, detail: str) -> None:
    original: Call = vars(cls)["__init__"]

    def init(*args: object, **kwargs: object) -> None:
        note(kind, detail)
        original(*args, **kwargs)

    replace(cls, "__init__", init)


def mysql(module: ModuleType) -> None:
    _note_instances(module.Connection, "other-database", "MySQL")


def pg8000(module: ModuleType) -> None:
    _note_instances(module.CoreConnection, "stepped-aside", "pg8000 is not known; psycopg, psycopg2 and asyncpg are")
