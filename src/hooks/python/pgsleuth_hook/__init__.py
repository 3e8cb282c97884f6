"""Tells pgsleuth which request, test and source line each statement belongs to. The contract is in ../../README.md.

Only this file, `imports` and `process` load at start-up. Each other part loads with the library that it is for.
"""

from . import imports

# A library's module, and the function of ours that is given it.
PARTS = {
    "psycopg": "drivers.psycopg3:install",
    "psycopg2": "drivers.psycopg2:install",
    "asyncpg": "drivers.asyncpg:install",
    "sqlite3.dbapi2": "drivers.others:sqlite",
    "pymysql.connections": "drivers.others:mysql",
    "MySQLdb.connections": "drivers.others:mysql",
    "pg8000.core": "drivers.others:pg8000",
    "django.core.handlers.base": "web.django:install",
    "flask.app": "web.flask:install",
    "starlette.applications": "web.starlette:install",
    "fastapi.routing": "web.starlette:fastapi",
    "_pytest.runner": "runners.pytest:runner",
    "_pytest.fixtures": "runners.pytest:fixtures",
    "_pytest.config": "runners.pytest:config",
    "_pytest.main": "runners.pytest:session",
    "unittest.case": "runners.unittest:case",
    "unittest.async_case": "runners.unittest:async_case",
    "unittest.suite": "runners.unittest:suite",
    "unittest.main": "runners.unittest:main",
    "django.test.runner": "runners.unittest:django_runner",
    "django.core.management.commands.migrate": "runners.migrations:django_command",
    "django.db.migrations.executor": "runners.migrations:django_executor",
    "alembic.runtime.migration": "runners.migrations:alembic",
}


def install() -> None:
    imports.watch(PARTS)
