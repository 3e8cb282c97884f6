import asyncio
import unittest

import service


class Calls(unittest.TestCase):
    def test_loop(self):
        for _ in range(3):
            service.twice("looped")

    def test_gathered(self):
        async def main():
            await asyncio.gather(*[service.twice_async("gathered") for _ in range(3)])

        asyncio.run(main())

    def test_lifetime(self):
        thing, names = service.with_a_local()
        self.assertEqual((thing(), names), (None, ["thing"]))

    def test_subtests(self):
        for word in ("hush-1", "hush-2"):
            with self.subTest(word=word):
                service.send("in_subtest")
