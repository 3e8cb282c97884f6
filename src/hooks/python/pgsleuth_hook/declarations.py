"""Finds where the app declared a class, a class's attribute or a function."""

from __future__ import annotations

import re
import sys
from dis import findlinestarts, get_instructions
from functools import lru_cache, partial
from types import CodeType, FunctionType, MethodType
from typing import NamedTuple

from .files import absolute, is_app

_CLASS = re.compile(r"class\s+(\w+)")
_MEMBER = re.compile(r"(?:async\s+)?def\s+(\w+)|(\w+)\s*[:=]")


class Declaration(NamedTuple):
    file: str
    line: int
    name: str
    # The lines of the class or function. If code within them is running, it says more than the declaration does.
    lines: range


class _Class:
    def __init__(self, line: int, indent: int) -> None:
        self.first = self.last = line
        self.indent = indent
        self.body_indent: int | None = None
        self.members: dict[str, int] = {}


@lru_cache(maxsize=512)
def _classes(file: str) -> dict[str, _Class]:
    """A file's classes by their dotted names. It goes by indentation: `ast` is slow, and repeats a file's warnings."""
    try:
        with open(file, "rb") as source:
            lines = source.read().decode(errors="replace").split("\n")
    except OSError:
        return {}
    found: dict[str, _Class] = {}
    open_classes: list[tuple[str, _Class]] = []
    in_text = False
    for number, line in enumerate(lines, 1):
        text = line.lstrip()
        was_in_text, in_text = in_text, in_text != bool((line.count('"""') + line.count("'''")) % 2)
        if was_in_text or not text or text[0] in "#)":
            continue
        indent = len(line) - len(text)
        while open_classes and indent <= open_classes[-1][1].indent:
            open_classes.pop()
        for _, outer in open_classes:
            outer.last = number
        if open_classes:
            inner = open_classes[-1][1]
            inner.body_indent = inner.body_indent or indent
            member = _MEMBER.match(text) if indent == inner.body_indent else None
            if member:
                inner.members.setdefault(member[1] or member[2], number)
        match = _CLASS.match(text)
        if match:
            name = f"{open_classes[-1][0]}.{match[1]}" if open_classes else match[1]
            found[name] = _Class(number, indent)
            open_classes.append((name, found[name]))
    return found


def _source_of(cls: type) -> tuple[str, _Class] | None:
    file = getattr(sys.modules.get(cls.__module__), "__file__", None)
    if not isinstance(file, str):
        return None
    found = _classes(absolute(file)).get(cls.__qualname__.rpartition("<locals>.")[2])
    return (absolute(file), found) if found else None


@lru_cache(maxsize=2048)
def of_class(cls: type) -> Declaration | None:
    source = _source_of(cls)
    if source is None:
        return None
    file, found = source
    return Declaration(file, found.first, cls.__name__, range(found.first, found.last + 1))


@lru_cache(maxsize=4096)
def of_member(cls: type, name: str, listed_in: str = "") -> Declaration | None:
    """An attribute of the app's class or of its bases. If it has no line, the list that names it, or the class."""
    sources = [source for source in map(_source_of, cls.__mro__) if source and is_app(source[0])]
    for wanted in (name, listed_in, None):
        for file, found in sources:
            line = found.first if wanted is None else found.members.get(wanted)
            if line:
                return Declaration(file, line, f"{cls.__name__}.{name}", range(found.first, found.last + 1))
    return None


def unwrap(function: object) -> object:
    """Looks through decorators, partials, bound methods and `as_view()` for what the app wrote."""
    inner: object
    for _ in range(32):
        if isinstance(function, (partial, MethodType)):
            inner = function.func if isinstance(function, partial) else function.__func__
        elif isinstance(function, FunctionType):
            names = vars(function)
            inner = names.get("view_class") or names.get("cls") or names.get("__wrapped__")
        else:
            inner = None if isinstance(function, type) else getattr(function, "__wrapped__", None)
        if inner is None:
            break
        function = inner
    return function


@lru_cache(maxsize=2048)
def _of_code(code: CodeType, file: str, at_return: bool) -> Declaration:
    """Equal code in two files compares equal, so the file is an argument of its own."""
    starts = {offset: line for offset, line in findlinestarts(code) if line}
    line = code.co_firstlineno
    returns = set()
    for instruction in get_instructions(code) if at_return else ():
        line = starts.get(instruction.offset, line)
        if instruction.opname == "RETURN_VALUE":
            returns.add(line)
    line = returns.pop() if len(returns) == 1 else code.co_firstlineno
    lines = range(code.co_firstlineno, max(starts.values(), default=line) + 1)
    return Declaration(absolute(file), line, code.co_name, lines)


def of_function(function: object, at_return: bool = False) -> Declaration | None:
    """`at_return` asks for the line of its `return`, if it has just one."""
    function = unwrap(function)
    if not isinstance(function, FunctionType):
        return None
    return _of_code(function.__code__, function.__code__.co_filename, at_return)


def of_handler(handler: object) -> Declaration | None:
    handler = unwrap(handler)
    found = of_function(handler) or of_class(handler if isinstance(handler, type) else type(handler))
    return found if found and is_app(found.file) else None
