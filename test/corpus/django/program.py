"""A library on Django and psycopg 3, which inlines values and sends simple queries."""

from urllib.parse import unquote, urlsplit

import django
from django.conf import settings
from django.db import connection
from harness import serve_cases

settings.configure(
    ALLOWED_HOSTS=["testserver"],
    DATABASES={"default": {"ENGINE": "django.db.backends.postgresql"}},
    DEFAULT_AUTO_FIELD="django.db.models.BigAutoField",
    INSTALLED_APPS=["django.contrib.contenttypes", "django.contrib.auth", "library"],
    MIDDLEWARE=["library.web.continue_trace", "google.cloud.sqlcommenter.django.middleware.SqlCommenter"],
    PASSWORD_HASHERS=["django.contrib.auth.hashers.MD5PasswordHasher"],
    ROOT_URLCONF="library.web",
    SECRET_KEY="only for tests",
    SQLCOMMENTER_WITH_OPENTELEMETRY=True,
)
django.setup()

# Models can be imported only now. Importing a module registers its cases.
from library import benchmark, fixtures, loops, quiet, waste, web  # noqa: E402, F401


def run(function, url):
    parts = urlsplit(url)
    connection.settings_dict.update(
        NAME=unquote(parts.path[1:]),
        USER=unquote(parts.username or ""),
        PASSWORD=unquote(parts.password or ""),
        HOST=parts.hostname,
        PORT=parts.port,
    )
    try:
        if not getattr(function, "own_schema", False):
            fixtures.create_schema()
            fixtures.load()
        function()
    finally:
        connection.close()


serve_cases(run)
