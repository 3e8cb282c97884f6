"""A test's name without its parameters, which are values and may be secrets."""

from __future__ import annotations


def method_name(name: str, method: object) -> str:
    """parameterized and ddt make a method for each set of values, and name it after the one that was written."""
    written = str(getattr(method, "__qualname__", "")).rpartition(".")[2]
    return written if written and name.startswith(written + "_") else name


def class_name(cls: type) -> str:
    """`parameterized_class` makes subclasses with names such as `Login_0_secret`."""
    for base in cls.__bases__:
        before, _, after = cls.__name__.partition(base.__name__ + "_")
        if not before and after[:1].isdigit():
            return base.__qualname__
    return cls.__qualname__
