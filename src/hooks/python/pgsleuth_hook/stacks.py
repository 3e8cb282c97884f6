"""Reads the call path. One that was seen before costs a walk over its frames and one look-up."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from .files import absolute, is_app

if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from types import CodeType, FrameType, ModuleType

    from .context import Place
    from .shapes import Frame

MAX_FRAMES = 32
MAX_REMEMBERED = 20_000
# A task that starts its own successor would have a new path each time.
MAX_LAUNCHERS = 8

_COROUTINE = 0x80 | 0x200
_RESUMABLE = _COROUTINE | 0x20
# Outside these frames is middleware, which is not to blame for what a handler does.
_DISPATCHERS = {
    ("django.core.handlers.base", "_get_response"),
    ("django.core.handlers.base", "_get_response_async"),
    ("flask.app", "dispatch_request"),
    ("starlette.routing", "handle"),
    ("fastapi.routing", "app"),
}
# Outside this frame is whatever the thread was doing before it was lent.
_LENDER = ("asgiref.sync", "thread_handler")
_ORMS = (("django.db.", "django"), ("sqlalchemy.", "sqlalchemy"))


class CallPath:
    __slots__ = ("dispatched", "frames", "key", "launchers", "orm", "template")

    def __init__(self) -> None:
        self.key = 0
        self.frames: list[Frame] = []
        # True if a handler was called, and none of the app's frames is within that call.
        self.dispatched = False
        # The innermost template of an installed package.
        self.template: Frame | None = None
        self.orm: str | None = None
        self.launchers = 0


# Frames whose code and offset do not say where they are, by the id of their code.
_templates: dict[int, CodeType] = {}
_bridges: dict[int, CodeType] = {}
_special: set[int] = set()
# Holding the code objects keeps their ids from being used again.
_remembered: dict[int, tuple[CallPath, list[CodeType]]] = {}


def _register(kind: dict[int, CodeType], function: Callable[[], object]) -> None:
    code = getattr(function, "__wrapped__", function).__code__
    kind[id(code)] = code
    _special.add(id(code))


def django_templates(module: ModuleType) -> None:
    _register(_templates, module.Node.render_annotated)


def sqlalchemy_greenlets(module: ModuleType) -> None:
    _register(_bridges, module.greenlet_spawn)


def _node(frame: FrameType) -> tuple[str, int] | None:
    """The file and line of the node that a Django template is rendering."""
    node = frame.f_locals.get("self")
    file = getattr(getattr(node, "origin", None), "name", None)
    line = getattr(getattr(node, "token", None), "lineno", None)
    return (file, line) if isinstance(file, str) and isinstance(line, int) else None


def _suspended(frame: FrameType) -> FrameType | None:
    """SQLAlchemy awaits the driver on behalf of a greenlet, which has the frames of a lazy load."""
    return getattr(frame.f_locals.get("context"), "gr_frame", None)


def _identify(frame: FrameType | None, entry: FrameType | None, key: list[object]) -> None:
    add = key.append
    while frame is not None and frame is not entry:
        code = id(frame.f_code)
        add(code)
        add(frame.f_lasti)
        if code in _special:
            if code in _templates:
                add(_node(frame))
            else:
                _identify(_suspended(frame), None, key)
        frame = frame.f_back


def _outward(frame: FrameType | None, entry: FrameType | None) -> Iterator[FrameType]:
    while frame is not None and frame is not entry:
        if id(frame.f_code) in _bridges:
            yield from _outward(_suspended(frame), None)
        yield frame
        frame = frame.f_back


def _own(frames: list[FrameType]) -> Iterator[FrameType]:
    """Ends at the top of a task, or of work that a thread was handed."""
    for frame in frames:
        yield frame
        code, caller = frame.f_code, frame.f_back
        if code.co_flags & _COROUTINE and not (caller and caller.f_code.co_flags & _RESUMABLE):
            return
        if (frame.f_globals.get("__name__"), code.co_name) == _LENDER:
            return


def _position(frame: FrameType) -> tuple[Frame, bool]:
    """Where a frame is, and whether that is in a template."""
    code, line = frame.f_code, frame.f_lineno or frame.f_code.co_firstlineno
    node = _node(frame) if id(code) in _templates else None
    if node:
        return (*node, "template"), True
    jinja = frame.f_globals.get("__jinja_template__")
    if jinja is not None:
        return (code.co_filename, jinja.get_corresponding_lineno(line), "template"), True
    return (code.co_filename, line, code.co_name), False


def _read(frames: list[FrameType], launcher: CallPath | None) -> CallPath:
    path = CallPath()
    # Lines, not offsets: the interpreter moves a call's offset when it optimizes the code.
    positions: list[object] = []
    for frame in frames:
        position, in_template = _position(frame)
        positions.append(position)
        file, line, function = position
        module = str(frame.f_globals.get("__name__"))
        path.orm = path.orm or next((orm for prefix, orm in _ORMS if module.startswith(prefix)), None)
        if is_app(file):
            found = (absolute(file), line, function)
            if not (in_template and path.frames[-1:] == [found]):
                path.frames.append(found)
        elif in_template and not file.startswith("<"):
            path.template = path.template or position
        elif not path.frames and (module, function) in _DISPATCHERS:
            path.dispatched = True
    if launcher is not None and launcher.launchers < MAX_LAUNCHERS:
        positions.append(launcher.key)
        path.launchers = launcher.launchers + 1
        path.dispatched = path.dispatched or (launcher.dispatched and not path.frames)
        path.template = path.template or launcher.template
        path.frames += launcher.frames
    del path.frames[MAX_FRAMES:]
    path.key = hash(tuple(positions))
    return path


def call_path(place: Place, skip: int) -> CallPath:
    """The path of the caller, less its innermost `skip` frames."""
    start = sys._getframe(skip + 1)
    entry = place.request.entry if place.request else None
    launcher = place.launcher
    parts: list[object] = [launcher and launcher.key, entry is None]
    _identify(start, entry, parts)
    key = hash(tuple(parts))
    known = _remembered.get(key)
    if known is None:
        frames = list(_outward(start, entry))
        path = _read(list(_own(frames)) if launcher or entry else frames, launcher)
        known = path, [frame.f_code for frame in frames]
        if len(_remembered) >= MAX_REMEMBERED:
            _remembered.clear()
        _remembered[key] = known
    return known[0]
