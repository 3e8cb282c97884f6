"""Notes a Postgres driver that the hook cannot follow."""

from ..imports import after_import
from ..process import note

for name in ("pgdb", "psqlpy", "psycopg2cffi", "adbc_driver_postgresql"):
    after_import(name, lambda module: note("stepped-aside", f"the driver {module.__name__} is not known"))
