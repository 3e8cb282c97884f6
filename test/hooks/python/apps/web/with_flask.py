from concurrent.futures import ThreadPoolExecutor

from flask import Blueprint, Flask, render_template
from models import Book, engine
from sqlalchemy import select, text
from sqlalchemy.orm import Session

shop = Blueprint("shop", __name__, url_prefix="/shop")


@shop.get("/books/<int:size>")
def books(size):
    with Session(engine) as session:
        return render_template("books.html", books=session.scalars(select(Book).limit(size)).all())


@shop.post("/threaded")
def threaded():
    with Session(engine) as session, ThreadPoolExecutor(1) as pool:
        return pool.submit(session.scalar, text("select 'at:thread'")).result()


@shop.get("/streamed")
def streamed():
    def parts():
        with Session(engine) as session:
            yield session.scalar(text("select 'at:streamed'"))

    return parts()


app = Flask(__name__)
app.register_blueprint(shop)
client = app.test_client()
for response in (client.get("/shop/books/4"), client.post("/shop/threaded"), client.get("/shop/streamed")):
    print(response.status, response.text.split())
with engine.connect() as connection:
    connection.execute(text("select 'at:afterwards'"))
