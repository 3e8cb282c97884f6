"""Notes the use of a database that is not Postgres."""

from __future__ import annotations

from sys import _getframe

from ..imports import after_import
from ..patch import replace, replace_builtin
from ..process import NOTES, note

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType

    from ..shapes import Call

__tracebackhide__ = True

# Packages that open SQLite on the app's behalf. Others, such as coverage.py, keep their own data in it.
_ORMS = ("django", "sqlalchemy", "peewee", "playhouse", "aiosqlite", "pony", "piccolo", "trytond")


def _sqlite(module: ModuleType) -> None:
    original: Call = module.connect

    def connect(*args: object, **kwargs: object) -> object:
        try:
            from ..files import is_app

            caller = _getframe(2)
            if str(caller.f_globals.get("__name__")).split(".")[0] in _ORMS or is_app(caller.f_code.co_filename):
                note("other-database", "SQLite")
        except Exception:
            pass
        return original(*args, **kwargs)

    replace_builtin(module, "connect", connect)


def _mysql(module: ModuleType) -> None:
    original: Call = module.Connection.__init__

    def init(*args: object, **kwargs: object) -> None:
        note("other-database", "MySQL")
        original(*args, **kwargs)

    replace(module.Connection, "__init__", init)


if NOTES:
    after_import("sqlite3.dbapi2", _sqlite)
    after_import("pymysql.connections", _mysql)
    after_import("MySQLdb.connections", _mysql)
