import os

import psycopg
import pytest


@pytest.fixture(scope="session")
def db():
    with psycopg.connect(os.environ["DATABASE_URL"], autocommit=True) as connection:
        connection.execute(
            """
            CREATE SCHEMA pytest_example;
            SET search_path = pytest_example;
            CREATE TABLE authors (id int PRIMARY KEY, name text);
            CREATE TABLE books (id int PRIMARY KEY, author_id int REFERENCES authors);
            INSERT INTO authors SELECT n, 'Author ' || n FROM generate_series(1, 5) n;
            INSERT INTO books SELECT 100 + n, n FROM generate_series(1, 5) n;
            """
        )
        yield connection
        connection.execute("DROP SCHEMA pytest_example CASCADE")


def test_a_join_takes_one_statement(db, queries):
    db.execute("SELECT b.id, a.name FROM books b JOIN authors a ON a.id = b.author_id")

    result = queries()
    assert result["tableWork"]["statements"] == 1
    assert result["findings"] == []


def test_a_loop_is_found(db, queries):
    for _, author_id in db.execute("SELECT id, author_id FROM books").fetchall():
        db.execute("SELECT id, name FROM authors WHERE id = %s", [author_id])

    result = queries()
    assert result["tableWork"]["statements"] == 6
    assert [finding["rule"] for finding in result["findings"]] == ["n-plus-one"]
