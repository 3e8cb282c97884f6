import os

import psycopg

with psycopg.connect(os.environ["APP_DATABASE"]) as connection:
    for _, author_id in connection.execute("SELECT id, author_id FROM books").fetchall():
        connection.execute("SELECT id, name FROM authors WHERE id = %s", [author_id])
