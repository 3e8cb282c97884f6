"""What the hook knows of packages by their names alone. An entry holds for a module and all within it."""

from __future__ import annotations

from functools import lru_cache

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .steps import Step

# Libraries that write statements, and the name that the proxy knows each by.
_LIBRARIES = {
    "django.db": "django",
    "django.db.backends.utils": None,
    "django.db.backends.postgresql.base": None,
    "sqlalchemy": "sqlalchemy",
    **{name: name for name in ("peewee", "tortoise", "pony", "piccolo")},
}

# Drivers, pools, ORMs, servers, workers and test runners. Their frames are never sent.
_PLUMBING = """
    psycopg psycopg_pool psycopg2 asyncpg pg8000 aiopg sqlalchemy sqlmodel peewee playhouse tortoise pony piccolo
    django.db django.core.handlers django.core.servers django.template django.templatetags django.test django.utils
    django.dispatch django.views.decorators django.middleware flask werkzeug starlette fastapi jinja2
    uvicorn gunicorn hypercorn daphne waitress asgiref anyio gevent greenlet uvloop httpx
    celery billiard kombu rq dramatiq huey click pytest _pytest pluggy xdist execnet pytest_django pytest_asyncio
"""

# Packages that call the app's functions as a part of what their caller asked for, and not as separate pieces of work.
_HELPERS = """
    psycopg psycopg_pool psycopg2 asyncpg sqlalchemy sqlmodel peewee playhouse tortoise pony piccolo
    django rest_framework jinja2 mako graphql graphene graphene_django strawberry ariadne pydantic marshmallow
    asgiref anyio gevent greenlet pandas numpy tqdm tenacity backoff wrapt decorator cachetools
    opentelemetry sentry_sdk ddtrace newrelic
"""

# Modules that take separate pieces of work and call the app for each. Any package that is not a helper may do so too.
_DISPATCHERS = "asyncio.events socketserver http.server wsgiref sched cmd multiprocessing.pool gevent.baseserver"

_SETUP_MODULES = """
    factory model_bakery model_mommy mixer polyfactory django_dynamic_fixture pytest_factoryboy
    unittest.loader django.db.backends.base.creation
"""

# unittest's names, which every runner that is built on it keeps, and Django's additions.
_SETUP_FUNCTIONS = frozenset(
    """
    setUp tearDown asyncSetUp asyncTearDown setUpClass tearDownClass setUpModule tearDownModule setUpTestData
    doCleanups doClassCleanups doModuleCleanups
    """.split()
)
_RUNNERS_SETUP = {
    "django.test.testcases": ("_pre_setup", "_post_teardown"),
    "django.test.utils": ("setup_databases", "teardown_databases"),
    "django.test.runner": ("setup_databases", "teardown_databases", "run_checks", "_init_worker"),
    "testtools.runtest": ("_run_cleanups",),
}

# Functions that start a task or a thread's work for each item that they are given.
_FAN_OUTS = {
    "asyncio.tasks": ("gather", "wait", "as_completed"),
    "concurrent.futures._base": ("map",),
    "gevent.pool": ("map", "imap", "imap_unordered"),
}


class Package:
    def __init__(self, module: str, installed: bool) -> None:
        parts = module.split(".")
        names = [".".join(parts[:length]) for length in range(len(parts), 0, -1)]

        def among(listed: str) -> bool:
            return not set(names).isdisjoint(listed.split())

        self.name = parts[0]
        self.library = next((_LIBRARIES[name] for name in names if name in _LIBRARIES), None)
        self.is_plumbing = among(_PLUMBING)
        self.dispatches = among(_DISPATCHERS) or (installed and not among(_HELPERS))
        self.sets_up = among(_SETUP_MODULES)


@lru_cache(maxsize=4096)
def package_of(module: str, installed: bool) -> Package:
    return Package(module, installed)


def is_runners_setup(module: str, function: str) -> bool:
    return function in _RUNNERS_SETUP.get(module, ())


def is_in_test_case_setup(steps: Sequence[Step]) -> bool:
    """The app may have a `setUp` of its own, so the name counts only beneath a test case's or a suite's code."""
    is_named = any(step.function in _SETUP_FUNCTIONS for step in steps)
    return is_named and any(step.package in ("unittest", "testtools") for step in steps)


def fans_out(module: str, function: str) -> bool:
    return function in _FAN_OUTS.get(module, ())
