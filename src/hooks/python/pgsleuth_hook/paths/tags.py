"""Tells one activation of a function from the next.

A frame's id is used again, it takes no weak reference, and keeping it would keep its variables alive. So the hook marks
the frame itself, in a field that is there for tracers.
"""

from __future__ import annotations

import sys
from itertools import count
from sys import gettrace
from types import FunctionType, MethodType

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import FrameType

_numbers = count(1)
_by_id: dict[int, int] = {}


class _Tag:
    """Stands in a frame's `f_trace`, and passes events on to a tracer that was there."""

    __slots__ = ("number", "tracer")

    def __init__(self, tracer: Callable[[FrameType, str, object], object] | None) -> None:
        self.number = next(_numbers)
        self.tracer = tracer

    def __call__(self, frame: FrameType, event: str, argument: object) -> None:
        successor = self.tracer(frame, event, argument) if self.tracer else None
        if callable(successor):
            self.tracer = successor


def _by_tag(frame: FrameType) -> int | None:
    tag = frame.f_trace
    if not isinstance(tag, _Tag):
        tag = frame.f_trace = _Tag(tag)
    return tag.number


def _by_flag(frame: FrameType) -> int | None:
    """Before Python 3.10, a frame with an `f_trace` and no tracer stops counting its lines."""
    if not frame.f_trace_opcodes:
        # The flag would give a debugger events that it has not asked for. coverage.py's tracer, in C, ignores them.
        if isinstance(gettrace(), (FunctionType, MethodType)):
            return None
        frame.f_trace_opcodes = True
        _by_id[id(frame)] = next(_numbers)
    return _by_id.get(id(frame))


number_of = _by_tag if sys.version_info >= (3, 10) else _by_flag
