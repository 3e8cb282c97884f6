"""What every Postgres driver's part does first."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import imports
from ..process import note

if TYPE_CHECKING:
    from types import ModuleType

# These cost something on each call, so they wait until the app has imported a driver.
PARTS = {
    "asyncio.base_events": "handoffs:event_loop",
    "asyncio": "handoffs:to_thread",
    "uvloop": "handoffs:uvloop",
    "asgiref.sync": "handoffs:asgiref",
    "anyio.to_thread": "handoffs:anyio",
    "concurrent.futures.thread": "handoffs:executor",
    "django.template.base": "stacks:django_templates",
    "sqlalchemy.util.concurrency": "stacks:sqlalchemy_greenlets",
    "django.apps.registry": "models.django:install",
    "sqlalchemy.orm.mapper": "models.sqlalchemy:install",
}


def start(driver: ModuleType, majors: tuple[str, ...]) -> bool:
    """False for a version whose insides may differ."""
    version = str(driver.__version__).split()[0]
    if version.split(".")[0] not in majors:
        note("stepped-aside", f"{driver.__name__} {version} is not known")
        return False
    imports.watch(PARTS)
    return True
