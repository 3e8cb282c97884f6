"""Tells from a function's bytecode whether a call stands in a loop: that is, whether it can be reached from itself.

Lines would not do. In `[book.author for book in books()]`, one call is in the loop and the other is not.
"""

from __future__ import annotations

from bisect import bisect_right
from dis import Bytecode, hasjabs, hasjrel, opmap
from functools import lru_cache

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType

# The kinds of loop. The body of the last is a lambda that was given to `map` or its like.
FOR, WHILE, LAMBDA = "for", "while", "lambda"

_JUMPS = frozenset(hasjabs + hasjrel)
_MAY_JUMP_BACK = frozenset(hasjabs + [code for name, code in opmap.items() if "BACKWARD" in name])
_ALWAYS_JUMP = ("JUMP_FORWARD", "JUMP_ABSOLUTE", "JUMP_BACKWARD", "JUMP_BACKWARD_NO_INTERRUPT")
_LAST = ("RETURN_VALUE", "RETURN_CONST", "RAISE_VARARGS", "RERAISE", *_ALWAYS_JUMP)
_NEXT_ITEM = ("FOR_ITER", "GET_ANEXT")
_MAPPERS = frozenset(("map", "filter", "starmap", "reduce"))
_ITERATORS = _MAPPERS | {"sorted", "sort", "min", "max", "groupby"}


class _Flow:
    """A function's instructions, and which can follow which."""

    def __init__(self, code: CodeType) -> None:
        bytecode = Bytecode(code)
        self.instructions = list(bytecode)
        self._offsets = [instruction.offset for instruction in self.instructions]
        self._next: list[list[int]] = []
        for index, instruction in enumerate(self.instructions):
            following = [] if instruction.opname in _LAST or index + 1 == len(self._offsets) else [index + 1]
            if instruction.opcode in _JUMPS:
                target = self.index(instruction.argval)
                # An `await` is compiled to a loop around SEND, which is none of the app's.
                is_await = instruction.opname == "JUMP_BACKWARD_NO_INTERRUPT" and self._name(target) == "SEND"
                following.append(self.index(self.instructions[target].argval) if is_await else target)
            self._next.append(following)
        for entry in getattr(bytecode, "exception_entries", ()):
            for index in range(self.index(entry.start), self.index(entry.end - 1) + 1):
                self._next[index].append(self.index(entry.target))

    def _name(self, index: int) -> str:
        return self.instructions[index].opname

    def index(self, offset: int) -> int:
        return max(bisect_right(self._offsets, offset) - 1, 0)

    def loop_at(self, index: int) -> str | None:
        # What a loop iterates over is not in its body. `async for` asks for an item two instructions before it waits.
        if index >= 2 and self._name(index - 2) == "GET_ANEXT":
            index -= 2
        if self._name(index) in _NEXT_ITEM:
            while index and self._name(index) in (*_NEXT_ITEM, "EXTENDED_ARG", "SETUP_FINALLY"):
                index -= 1
        reached: set[int] = set()
        waiting = list(self._next[index])
        while waiting:
            each = waiting.pop()
            if each not in reached:
                reached.add(each)
                waiting += self._next[each]
        if index not in reached:
            return None
        return FOR if any(self._is_for_around(each, index) for each in reached if each < index) else WHILE

    def _is_for_around(self, start: int, index: int) -> bool:
        if self._name(start) == "FOR_ITER":
            return self.index(self.instructions[start].argval) > index
        return self._name(start) == "GET_ANEXT"

    def maps(self, index: int, callee: str) -> bool:
        """Built-in iterators have no frames, so this looks back through the statement for `map(callee` and its like."""
        start = index
        while start and not self._name(start - 1).startswith(("STORE_", "POP_TOP", "RETURN_")):
            start -= 1
        # What the statement loads, in order. A dotted name counts as its last part.
        loaded: list[str] = []
        for instruction in self.instructions[start:index]:
            name = getattr(instruction.argval, "co_name", instruction.argval)
            if instruction.opname in ("LOAD_ATTR", "LOAD_METHOD"):
                loaded[-1:] = [name]
            elif instruction.opname.startswith("LOAD_") and isinstance(name, str):
                loaded.append(name)
        if callee == "<lambda>":
            return callee in loaded and not _ITERATORS.isdisjoint(loaded)
        return any(first in _MAPPERS and second == callee for first, second in zip(loaded, loaded[1:]))


@lru_cache(maxsize=128)
def _flow(code: CodeType) -> _Flow:
    return _Flow(code)


def may_map(code: CodeType) -> bool:
    return not _ITERATORS.isdisjoint(code.co_names)


def loop_at(code: CodeType, offset: int, callee: str | None) -> str | None:
    """The kind of loop around the instruction at `offset`. `callee` is the app's function that it is running."""
    if callee is None and _MAY_JUMP_BACK.isdisjoint(code.co_code[::2]):
        return None
    flow = _flow(code)
    index = flow.index(offset)
    if callee is not None and flow.maps(index, callee):
        return LAMBDA if callee == "<lambda>" else FOR
    return flow.loop_at(index)
