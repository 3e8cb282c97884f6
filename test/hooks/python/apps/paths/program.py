"""Statements whose labels start with `in_` are sent from a loop, and those with `out_` are not."""

import asyncio
import contextlib
import sys
from concurrent.futures import ThreadPoolExecutor

import errands
import pandas
from service import send, twice


def rows():
    yield from send("out_generator")


async def rows_async():
    yield send("out_async_generator")


async def later(label):
    await asyncio.sleep(0)
    send(label)


def blocking():
    for _ in send("out_iterable"):
        send("in_for")
        with contextlib.suppress(LookupError):
            send("in_with")
        try:
            raise LookupError
        except LookupError:
            send("in_handler")
    else:
        send("out_else")
    try:
        raise LookupError
    except LookupError:
        send("out_handler")
    left = [1, 2]
    while left:
        left.pop()
        send("in_while")
    print([send("in_comprehension") for _ in range(2)])
    print([row for row in send("out_comprehension") if row])
    for _ in rows():
        pass
    print(list(map(send, ["in_map", "in_map"])))
    print(list(map(str, send("out_map"))))
    print(sorted([1, 2], key=lambda _: send("in_key")))
    with ThreadPoolExecutor(1) as pool:
        print(list(pool.map(send, ["in_pool", "in_pool"])))


async def awaiting():
    await later("out_await")
    async for _ in rows_async():
        await later("in_async_for")
    await asyncio.gather(*[later("in_gather") for _ in range(2)])
    await asyncio.create_task(later("out_task"))


def dispatched():
    errands.drain(lambda: twice("drained"), 3)
    rounds = 3
    while rounds:
        rounds -= 1
        errands.drain(lambda: twice("polled"), 1)
    for _ in range(3):
        errands.retrying(lambda: twice("retried"))
    pandas.apply(lambda: twice("applied"), range(3))


def traced():
    """A tracer, such as a debugger or coverage.py, gets the same events for a frame that the hook has tagged."""
    events = []

    def job():
        send("traced")
        return 1

    def trace(frame, event, _):
        if frame.f_code is not job.__code__:
            return None
        events.append(event)
        return trace

    sys.settrace(trace)
    errands.drain(job, 1)
    sys.settrace(None)
    print("events", *events)


def numbered():
    """A frame that the hook has tagged goes on counting its lines, for tracebacks and logs."""
    send("numbered")
    first = sys._getframe().f_lineno
    print("lines", sys._getframe().f_lineno - first)


def setUp():
    send("no_fixture")


setUp()
blocking()
asyncio.run(awaiting())
dispatched()
traced()
errands.drain(numbered, 1)
