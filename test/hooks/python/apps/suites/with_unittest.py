import unittest

from database import say


class Books(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        say("setUpClass")

    def setUp(self):
        say("setUp")
        self.addCleanup(say, "cleanup")

    def tearDown(self):
        say("tearDown")

    def test_fails(self):
        say("method")
        self.assertEqual(1, 2)


class Awaited(unittest.IsolatedAsyncioTestCase):
    async def asyncSetUp(self):
        say("asyncSetUp")

    async def test_raises(self):
        say("coroutine")
        raise LookupError("as planned")
