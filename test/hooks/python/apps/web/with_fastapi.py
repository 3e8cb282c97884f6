import asyncio
from typing import List

import httpx
from fastapi import APIRouter, Depends, FastAPI
from models import Author, Book, engine, url
from pydantic import BaseModel
from sqlalchemy import select, text
from sqlalchemy.ext.asyncio import AsyncSession, create_async_engine
from sqlalchemy.orm import Session
from starlette.responses import PlainTextResponse
from starlette.routing import Mount, Route

async_engine = create_async_engine(url("asyncpg"), pool_size=2, max_overflow=0)
app = FastAPI()
router = APIRouter(prefix="/books")


@app.middleware("http")
async def middleware(request, call_next):
    return await call_next(request)


def open_session():
    with Session(engine) as session:
        yield session


class AuthorOut(BaseModel):
    name: str


class BookOut(BaseModel):
    author: AuthorOut


@router.get("/serialized", response_model=List[BookOut])  # at:handler
def serialized(session=Depends(open_session)):
    return session.scalars(select(Book)).all()


@router.get("/threaded/{size}")
def threaded(size: int, session=Depends(open_session)):
    return [book.author.name for book in session.scalars(select(Book).limit(size))]  # at:threaded


def author_names(session):
    return [book.author.name for book in session.scalars(select(Book))]  # at:greenlet


@router.get("/bridged")
async def bridged():
    async with AsyncSession(async_engine) as session:
        return await session.run_sync(author_names)  # at:run-sync


async def author_name(key):
    async with AsyncSession(async_engine) as session:
        return (await session.get(Author, key)).name  # at:gathered


@router.get("/gathered")
async def gathered():
    return await asyncio.gather(*[author_name(key) for key in (1, 2, 3)])  # at:gather


async def plain(request):
    async with async_engine.connect() as connection:
        return PlainTextResponse(await connection.scalar(text("select 'at:mounted'")))


app.include_router(router, prefix="/v1")
inner = FastAPI()
inner.router.routes.append(Mount("/plain", routes=[Route("/{word}", plain)]))
app.mount("/tenants/{tenant}", inner)


async def main():
    paths = ["/v1/books/" + path for path in ("serialized", "threaded/3", "bridged", "gathered", "gathered")]
    paths.append("/v1/books/threaded/many")
    async with httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://app") as client:
        for response in await asyncio.gather(*map(client.get, [*paths, "/tenants/acme/plain/hello"])):
            print(response.status_code, response.text)
    await async_engine.dispose()


asyncio.run(main())
