"""A shop on SQLAlchemy. DRIVER is `psycopg` (the default) or `asyncpg`."""

import asyncio
import inspect
import os

from harness import serve_cases
from shop import fixtures, loops, quiet, schemas, waste  # noqa: F401 (importing a module registers its cases)
from sqlalchemy import create_engine, make_url
from sqlalchemy.ext.asyncio import AsyncSession, create_async_engine
from sqlalchemy.orm import Session

DRIVER = os.environ.get("DRIVER", "psycopg")


def run_blocking(function, url):
    engine = create_engine(url)
    try:
        with Session(engine) as session:
            fixtures.load(session)
        with Session(engine) as session:
            function(session)
    finally:
        engine.dispose()


async def run_async(function, url):
    engine = create_async_engine(url)
    try:
        async with AsyncSession(engine) as session:
            await session.run_sync(fixtures.load)
        async with AsyncSession(engine) as session:
            await (function(session) if inspect.iscoroutinefunction(function) else session.run_sync(function))
    finally:
        await engine.dispose()


def run(function, url):
    url = make_url(url).set(drivername=f"postgresql+{DRIVER}")
    if DRIVER == "asyncpg" or inspect.iscoroutinefunction(function):
        asyncio.run(run_async(function, url))
    else:
        run_blocking(function, url)


serve_cases(run)
