import unittest

import pytest
from database import say

say("collected")


@pytest.fixture
def stocked():
    say("fixture")
    yield
    say("finalizer")


@pytest.fixture
def late():
    say("late fixture")


@pytest.mark.parametrize("size", [1, 2])
def test_body(stocked, request, size):
    request.getfixturevalue("late")
    say(f"body {size}")


def test_fails():
    assert say("failing") == "something"


class Classic(unittest.TestCase):
    def setUp(self):
        say("setUp")

    def test_method(self):
        say("method")
