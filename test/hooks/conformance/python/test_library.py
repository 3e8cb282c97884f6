import pytest
from database import connect, send
from service import serve

connection = connect()


@pytest.fixture(autouse=True)
def stocked():
    send(connection, "in_fixture")


def test_passes():
    send(connection, "in_passing")
    for _ in range(3):
        serve(connection)


def test_fails():
    send(connection, "in_failing")
    pytest.fail("as planned")


def test_skips():
    send(connection, "in_skipped")
    pytest.skip("as planned")


@pytest.mark.parametrize("word", ["hush-1", "hush-2"])
def test_rows(word):
    send(connection, "in_rows")
