"""Tests that libraries run in their own way, or name after their parameters."""

import unittest

import testtools
from database import say
from flaky import flaky
from parameterized import parameterized, parameterized_class

tries = []


class WithTesttools(testtools.TestCase):
    def setUp(self):
        super().setUp()
        say("testtools_setup")
        self.addCleanup(say, "testtools_cleanup")

    def test_body(self):
        say("testtools_body")


@parameterized_class(("word",), [("hush",)])
class Expanded(unittest.TestCase):
    @parameterized.expand([("postgres://me:hush@db/x",)])
    def test_reset(self, url):
        say("expanded")


@flaky
def test_second_try():
    say("flaky_body")
    tries.append(1)
    assert len(tries) == 2
