"""Writes context to one connection, when it has changed."""

from __future__ import annotations

import os
from functools import lru_cache
from itertools import count

from . import ends, imports
from .context import Stage, current_unit, scope
from .declarations import of_handler
from .json_text import dumps
from .orms import Mappings
from .paths.activations import call_number
from .paths.frames import describe
from .paths.reading import built_at, call_path
from .process import MAX_TEXT, hello, step_aside

TYPE_CHECKING = False
if TYPE_CHECKING:
    from _socket import socket
    from collections.abc import Callable

    from .context import Test, Unit
    from .declarations import Declaration
    from .paths.reading import CallPath

MAX_STACKS = 10_000

# Each call path's number, and its frames as JSON.
_stacks: dict[tuple[int, Declaration | None], tuple[int, str]] = {}
_numbers = count(1)
# By process id and mark.
_mappings: dict[tuple[int, bytes], Mappings] = {}


@lru_cache(maxsize=64)
def _unit_field(number: int, kind: str, name: str | None) -> str:
    return '"unit":' + dumps({"id": number, "kind": kind, "name": name and name[:MAX_TEXT]})


@lru_cache(maxsize=1)
def _test_field(test: Test) -> str:
    return '"test":' + dumps({"id": test.id, "name": test.name[:MAX_TEXT], "file": test.file})


class Channel:
    def __init__(self, mark: bytes, connection: socket, write: Callable[[bytes], object]) -> None:
        imports.catch_up()
        ends.found_proxy(mark.decode(), connection)
        self._mark = mark
        self._write = write
        # The process that has said hello on this connection.
        self._pid: int | None = None
        self._last: object = None
        self._described: set[int] = set()
        self._handled: tuple[int, Declaration | None] = (0, None)

    def announce(self, brief: bool = False) -> None:
        """Call it just before a statement, between messages. If `brief`, the models wait for a later statement."""
        try:
            self._announce(brief)
        except OSError:
            self._pid = None  # The driver is about to find that out, and says so in its own words.
        except Exception as error:
            self._pid = None
            step_aside("context", error)
            try:
                # No context is better than that of an earlier statement.
                self._write(self._message('{"hello":' + hello() + "}"))
            except Exception:
                pass

    def _announce(self, brief: bool) -> None:
        fields = []
        pid = os.getpid()
        if self._pid != pid:
            self._pid, self._last, self._described = pid, None, set()
            self._mappings = _mappings.setdefault((pid, self._mark), Mappings())
            fields.append('"hello":' + hello())

        here, stage, unit = scope.get(), Stage.current, current_unit()
        path = call_path(here, unit, skip=2)
        call = call_number(path, here, unit, skip=2)
        if call:
            unit = None  # A command that only hosts other work is no unit.
        if unit and unit.name is None:
            unit.find_name()
        phase = here.phase or ("setup" if path.in_setup or (stage.setup and not unit) else None)
        built = built_at(path, skip=2)
        now = (path.key, unit and (unit.id, unit.name), stage.test, phase, call, built)

        data = b""
        if now != self._last:
            self._last = now
            if unit:
                fields.append(_unit_field(unit.id, unit.kind, unit.name))
            if stage.test:
                fields.append(_test_field(stage.test))
            if phase:
                fields.append(f'"phase":"{phase}"')
            if call:
                fields.append(f'"call":{call}')
            if built:
                fields.append(f'"built":{built}')
            fields.append(f'"library":"{path.library}"')
            self._add_stack(fields, path, self._handler(unit))
            data = self._message("{" + ",".join(fields) + "}")
        if not brief:
            for models in self._mappings.news(path.library):
                data += self._message(models)
        if data:
            self._write(data)

    def _handler(self, unit: Unit | None) -> Declaration | None:
        if unit is None or unit.handler is None:
            return None
        if self._handled[0] != unit.id:
            self._handled = (unit.id, of_handler(unit.handler))
        return self._handled[1]

    def _add_stack(self, fields: list[str], path: CallPath, handler: Declaration | None) -> None:
        key = (path.key, handler if path.lacks(handler) else None)
        known = _stacks.get(key)
        if known is None:
            frames = '"frames":' + dumps(describe(path.steps, key[1]))
            if len(_stacks) >= MAX_STACKS:
                fields.append(frames)
                return
            known = _stacks.setdefault(key, (next(_numbers), frames))
        number, frames = known
        fields.append(f'"stack":{number}')
        if number not in self._described:
            self._described.add(number)
            fields.append(frames)

    def _message(self, json: str) -> bytes:
        body = self._mark + json.encode()
        return b"d" + (len(body) + 4).to_bytes(4, "big") + body
