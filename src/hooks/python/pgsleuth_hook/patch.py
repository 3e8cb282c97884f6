"""Puts a wrapper in the place of a library's function."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from contextlib import AbstractContextManager

    from .shapes import AsyncCall, Call

    # It is given the arguments of the call.
    Scope = Callable[[tuple[object, ...]], AbstractContextManager[object]]

# pytest leaves the frames of a file with this name out of a failure's traceback.
__tracebackhide__ = True

COROUTINE = 0x80
_IDENTITY = ("__module__", "__name__", "__qualname__", "__doc__")
_wrappers: dict[int, object] = {}


def disguise(wrapper: object, original: object) -> object:
    """Gives a wrapper the name, text, attributes and signature of what it wraps. `functools` is slow to import."""
    for name in _IDENTITY:
        if hasattr(original, name):
            setattr(wrapper, name, getattr(original, name))
    vars(wrapper).update(getattr(original, "__dict__", {}), __wrapped__=original)
    _wrappers[id(wrapper)] = wrapper
    return wrapper


def is_wrapper(function: object) -> bool:
    """A class outlives its package when that is reloaded, and is then patched a second time."""
    return id(getattr(function, "__func__", function)) in _wrappers


def replace(owner: object, name: str, wrapper: object) -> None:
    if not is_wrapper(vars(owner).get(name)):
        setattr(owner, name, disguise(wrapper, getattr(owner, name)))


class Builtin:
    """Wraps a built-in function. Unlike a function of Python's, it does not become a method when put in a class."""

    __name__: str

    def __init__(self, call: Call) -> None:
        self.__call = call

    def __call__(self, /, *args: object, **kwargs: object) -> object:
        return self.__call(*args, **kwargs)

    def __reduce__(self) -> str:
        return self.__name__


def replace_builtin(module: object, name: str, call: object) -> None:
    assert callable(call)
    replace(module, name, Builtin(call))
    # pickle looks for it in the module that it names.
    getattr(module, name).__module__ = vars(module)["__name__"]


def within(owner: object, name: str, scope: Scope) -> None:
    """Makes each call of a function, or of a coroutine function, run within a new scope."""
    blocking: Call = getattr(owner, name)
    awaiting: AsyncCall = getattr(owner, name)

    def wrapper(*args: object, **kwargs: object) -> object:
        with scope(args):
            return blocking(*args, **kwargs)

    async def async_wrapper(*args: object, **kwargs: object) -> object:
        with scope(args):
            return await awaiting(*args, **kwargs)

    flags = getattr(getattr(blocking, "__code__", None), "co_flags", 0)
    replace(owner, name, async_wrapper if flags & COROUTINE else wrapper)
