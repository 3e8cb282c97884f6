"""Where the app built a queryset. A queryset is lazy, so that code has often returned by the time that it runs."""

from __future__ import annotations

from functools import lru_cache
from itertools import islice
from sys import _getframe
from typing import TYPE_CHECKING, cast

from ..files import absolute, is_app
from ..json_text import dumps
from ..patch import replace
from ..paths.roles import Role, give_role
from ..process import MAX_TEXT, step_aside
from .django import DJANGO

if TYPE_CHECKING:
    from collections.abc import Iterable
    from types import CodeType, FrameType, ModuleType

    from ..shapes import Call
    from .shapes import Lookup, QuerySet

    # The file, line, function and column at which an expression ends.
    Spot = tuple[str, int, str, int | None]
    Step = tuple[Spot, ...]

__tracebackhide__ = True

MAX_STEPS = 4
MAX_CALLERS = 3
MAX_PRELOADS = 50
# Django's frames between the statement of a prefetch and the queryset that asked for it.
MAX_PREFETCH_DEPTH = 12

# A query is copied with its attributes whenever its queryset is refined. These hold only strings and numbers.
_STEPS = "_pgsleuth_steps"
_ORM_MODULES = (
    "django.db.models.query",
    "django.db.models.manager",
    "django.db.models.fields.related_descriptors",
    "django.contrib.contenttypes.fields",
)
# What Django builds within these is its own, or gives a single row.
_OWN_WORK = frozenset(("__get__", "get", "first", "last", "create", "count", "exists", "prefetch_one_level"))

_spots: dict[tuple[int, int], tuple[Spot, CodeType]] = {}


def _spot(frame: FrameType) -> Spot:
    code = frame.f_code
    known = _spots.get((id(code), frame.f_lasti))
    if known is None:
        # Python 3.11 is the first to know columns.
        positions: Iterable[tuple[int | None, ...]] = getattr(code, "co_positions", tuple)()
        _, line, _, column = next(islice(positions, frame.f_lasti // 2, None), (None,) * 4)
        line = line if line and column is not None else frame.f_lineno
        spot = (absolute(code.co_filename)[:MAX_TEXT], line, code.co_name[:MAX_TEXT], column)
        # Keeping the code keeps its id from being used again.
        known = _spots[id(code), frame.f_lasti] = (spot, code)
    return known[0]


def _step(frame: FrameType | None) -> Step:
    """The app's frames that called the ORM. A manager's own methods, which the ORM calls in turn, are passed over."""
    callers: list[FrameType] = []
    while frame is not None and len(callers) < MAX_CALLERS:
        if frame.f_globals.get("__name__") in _ORM_MODULES:
            if frame.f_code.co_name in _OWN_WORK:
                return ()
            callers = []
        elif is_app(frame.f_code.co_filename):
            callers.append(frame)
        else:
            break
        frame = frame.f_back
    return tuple([_spot(caller) for caller in callers])


def _query_of(queryset: object) -> dict[str, object]:
    """Reading `query` would apply a filter that Django has put off."""
    state = vars(queryset)
    return vars(state.get("_query", state.get("query")))


def _note_step(queryset: object, caller: FrameType) -> None:
    step = _step(caller)
    if step:
        query = _query_of(queryset)
        earlier = cast("tuple[Step, ...]", query.get(_STEPS, ()))
        # Of the calls that are chained on one line, the last stands for all.
        is_chained = earlier and earlier[0][0][:3] == step[0][:3]
        query[_STEPS] = (step, *earlier[1 if is_chained else 0 : MAX_STEPS - 1])


@lru_cache(maxsize=1024)
def _text(steps: tuple[Step, ...], preloads: tuple[str, ...], flags: tuple[str, ...], through: str | None) -> str:
    frames = [[spot[:3] if spot[3] is None else spot for spot in step] for step in steps]
    return dumps({"steps": frames, "preloads": list(preloads), "flags": list(flags), "through": through})


def _described(queryset: QuerySet, streamed: bool, through: str | None = None) -> str | None:
    query = _query_of(queryset)
    steps = cast("tuple[Step, ...]", query.get(_STEPS, ()))
    lookups = queryset._prefetch_related_lookups[:MAX_PRELOADS]
    if not steps and not lookups:
        return None
    holds = {
        "combined": query.get("combinator"),
        "joins-all": query.get("select_related") is True,
        "partial": queryset.query.deferred_loading[0],
        "streamed": streamed,
    }
    preloads = tuple([str(getattr(lookup, "prefetch_to", lookup))[:MAX_TEXT] for lookup in lookups])
    return _text(steps, preloads, tuple([flag for flag, held in holds.items() if held]), through)


def _of_prefetch(frame: FrameType | None) -> str | None:
    """The queryset whose prefetch is running, and the path that it is loading."""
    through = None
    for _ in range(MAX_PREFETCH_DEPTH):
        if frame is None or frame.f_globals.get("__name__") not in _ORM_MODULES:
            break
        name = frame.f_code.co_name
        if name == "prefetch_one_level":
            names = frame.f_locals
            through = cast("Lookup", names["lookup"]).get_current_prefetch_to(names["level"])[:MAX_TEXT]
        elif through and name in ("_prefetch_related_objects", "_iterator"):
            return _described(frame.f_locals["self"], name == "_iterator", through)
        frame = frame.f_back
    return None


def _built(frame: FrameType) -> str | None:
    queryset: QuerySet = frame.f_locals["queryset"]
    caller = frame.f_back
    streamed = caller is not None and caller.f_code.co_name == "_iterator"
    of_owner = None if _query_of(queryset).get(_STEPS) else _of_prefetch(caller)
    return of_owner or _described(queryset, streamed)


@DJANGO.patches("django.db.models.query")
def _querysets(module: ModuleType) -> None:
    original: Call = module.QuerySet.__init__

    def init(self: object, *args: object, **kwargs: object) -> None:
        original(self, *args, **kwargs)
        try:
            _note_step(self, _getframe(1))
        except Exception as error:
            step_aside("a queryset's lines", error)

    replace(module.QuerySet, "__init__", init)
    give_role(module.ModelIterable.__iter__, Role(builds=_built))
