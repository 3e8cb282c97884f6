"""Tells pgsleuth which unit, test and source line each statement belongs to. The contract is in ../../README.md.

To add a library, write one file that declares a `Library` and its patches, and add a line to `FILES`.
"""

from .environment import prepare_environment
from .imports import watch

# When the app imports a module on the left, the hook loads its file on the right.
FILES = {
    "psycopg": "drivers.psycopg3",
    "psycopg2": "drivers.psycopg2",
    "asyncpg": "drivers.asyncpg",
    "pg8000": "drivers.pg8000",
    **dict.fromkeys(("sqlite3", "pymysql", "MySQLdb"), "drivers.other_databases"),
    **dict.fromkeys(("pgdb", "psqlpy", "psycopg2cffi", "adbc_driver_postgresql"), "drivers.unknown"),
    "django.db": "orms.django",
    "django.db.models": "orms.django_querysets",
    "sqlalchemy": "orms.sqlalchemy",
    "django.core.handlers": "web.django",
    "django.template": "web.django_templates",
    "django.contrib.admin": "web.django_admin",
    "rest_framework": "web.rest_framework",
    "flask": "web.flask",
    "starlette": "web.starlette",
    "graphql": "web.graphql",
    "celery": "jobs.celery",
    "rq": "jobs.rq",
    "dramatiq": "jobs.dramatiq",
    "huey": "jobs.huey",
    **dict.fromkeys(("django.tasks", "django_tasks"), "jobs.django_tasks"),
    "django.core.management": "commands.django",
    **dict.fromkeys(("click", "typer"), "commands.click"),
    "alembic": "commands.alembic",
    "_pytest": "runners.pytest",
    "unittest": "runners.unittest",
}


def install(folder: str) -> None:
    prepare_environment(folder)
    watch(FILES)
