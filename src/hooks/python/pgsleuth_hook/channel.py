"""Writes context to one connection, when it has changed."""

from __future__ import annotations

import os
from functools import lru_cache
from itertools import count
from json import dumps
from typing import TYPE_CHECKING

from . import imports
from .context import Stage, place
from .files import handler_frame, is_app
from .models import Mappings
from .process import ROOT, step_aside
from .stacks import MAX_FRAMES, call_path

if TYPE_CHECKING:
    from collections.abc import Callable

    from .context import Request, Test
    from .shapes import Frame
    from .stacks import CallPath

MAX_STACKS = 10_000
MAX_TEXT = 500


class _Process:
    current: _Process

    def __init__(self) -> None:
        self.pid = os.getpid()
        self.hello = '"hello":' + dumps({"runtime": "python", "process": os.urandom(12).hex(), "root": ROOT})
        self.mappings: dict[bytes, Mappings] = {}

    @staticmethod
    def renew() -> None:
        _Process.current = _Process()


_Process.renew()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_Process.renew)

_stacks: dict[tuple[int, Frame | None], int] = {}
_numbers = count(1)


def _stand_in(path: CallPath, request: Request | None) -> Frame | None:
    """The template or the handler, for a path on which the app has no frame of its own."""
    if path.frames and not path.dispatched:
        return None
    handler = handler_frame(request.handler) if request and request.handler is not None else None
    return handler if handler and is_app(handler[0]) else path.template or handler


@lru_cache(maxsize=256)
def _route_field(route: str) -> str:
    return '"route":' + dumps(route[:MAX_TEXT])


@lru_cache(maxsize=1)
def _test_field(test: Test) -> str:
    file = {"file": test.file} if test.file else {}
    return '"test":' + dumps({"id": test.id, "name": test.name[:MAX_TEXT], **file})


class Channel:
    def __init__(self, mark: bytes, write: Callable[[bytes], object]) -> None:
        # A server that forks from C runs no fork handlers.
        if _Process.current.pid != os.getpid():
            _Process.renew()
        imports.catch_up()
        self._mark = mark
        self._write = write
        self._process: _Process | None = None
        self._last: object = None
        self._described: set[int] = set()

    def announce(self, brief: bool = False) -> None:
        """Call it just before a statement, between messages. If `brief`, the models wait for a later statement."""
        try:
            self._announce(brief)
        except OSError:
            self._process = None  # The driver is about to find that out, and says so in its own words.
        except Exception as error:
            self._process = None
            if not isinstance(error, RecursionError):
                step_aside("context", error)
            try:
                # No context is better than that of an earlier statement.
                self._write(self._message("{" + _Process.current.hello + "}"))
            except Exception:
                pass

    def _announce(self, brief: bool) -> None:
        fields = []
        process = _Process.current
        if self._process is not process:
            self._process, self._last, self._described = process, None, set()
            self._mappings = process.mappings.setdefault(self._mark, Mappings())
            fields.append(process.hello)

        here, stage = place.get(), Stage.current
        path = call_path(here, skip=2)
        request = here.request if here.request and here.request.entry else None
        if request and request.route is None:
            request.resolve()
        phase = None if request else "migration" if here.migrating else "setup" if stage.setup else None
        now = (path.key, request and (request.id, request.route), stage.test, phase)

        data = b""
        if now != self._last:
            self._last = now
            if request:
                fields.append(f'"request":{request.id}')
                if request.route:
                    fields.append(_route_field(request.route))
            if stage.test:
                fields.append(_test_field(stage.test))
            if phase:
                fields.append(f'"phase":"{phase}"')
            self._add_stack(fields, path, _stand_in(path, request))
            data = self._message("{" + ",".join(fields) + "}")
        if not brief:
            for models in self._mappings.news(path.orm):
                data += self._message(models)
        if data:
            self._write(data)

    def _add_stack(self, fields: list[str], path: CallPath, stand_in: Frame | None) -> None:
        key = (path.key, stand_in)
        number = _stacks.get(key)
        if number is None and len(_stacks) < MAX_STACKS:
            number = _stacks.setdefault(key, next(_numbers))
        if number is not None:
            fields.append(f'"stack":{number}')
            if number in self._described:
                return
            self._described.add(number)
        frames = [stand_in, *path.frames] if stand_in else path.frames
        fields.append('"frames":' + dumps([(f[:MAX_TEXT], n, name[:MAX_TEXT]) for f, n, name in frames[:MAX_FRAMES]]))

    def _message(self, json: str) -> bytes:
        body = self._mark + json.encode()
        return b"d" + (len(body) + 4).to_bytes(4, "big") + body
