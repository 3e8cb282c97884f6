"""The mapping of the ORM that ran a statement, as src/executions/models.ts describes it."""

from __future__ import annotations

import sys
from collections import Counter
from typing import TYPE_CHECKING

from ..declarations import of_class
from ..files import is_app
from ..json_text import dumps
from ..process import step_aside

if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Sequence

    Entry = dict[str, object]

# Well under what a message may hold.
MESSAGE_SIZE = 60_000
MAX_ENTRY = 180_000


class Reader:
    """Reads one ORM's models. `version` rises when they may have changed."""

    def __init__(self, read: Callable[[], list[Entry] | None]) -> None:
        self.version = 0
        self.read = read

    def changed(self) -> None:
        self.version += 1


readers: dict[str, Reader] = {}


def names_of(classes: Sequence[type], qualified: Callable[[type], str]) -> dict[type, str]:
    """Where classes share a name, the app's own keeps it if it has just one, and the others are qualified."""
    own = {cls for cls in classes if is_app(getattr(sys.modules.get(cls.__module__), "__file__", None) or "<>")}
    everywhere, in_app = Counter(cls.__name__ for cls in classes), Counter(cls.__name__ for cls in own)
    plain = {cls for cls in classes if (in_app if cls in own else everywhere)[cls.__name__] == 1}
    return {cls: cls.__name__ if cls in plain else qualified(cls) for cls in classes}


def declared(cls: type) -> Entry:
    found = of_class(cls)
    return {"file": found.file, "line": found.line} if found else {}


def _messages(orm: str, entries: list[str]) -> Iterator[str]:
    batches: list[list[str]] = [[]]
    size = 0
    for entry in entries:
        if size > MESSAGE_SIZE:
            batches.append([])
            size = 0
        batches[-1].append(entry)
        size += len(entry)
    for batch in batches:
        yield f'{{"models":{{"orm":"{orm}","tables":[{",".join(batch)}]}}}}'


class Mappings:
    """What one proxy has been told by this process."""

    def __init__(self) -> None:
        self._versions: dict[str, int] = {}
        self._sent: set[str] = set()

    def news(self, orm: str) -> Sequence[str]:
        """The messages that are due before a statement of this library."""
        reader = readers.get(orm)
        if reader is None or self._versions.get(orm) == reader.version:
            return ()
        version = reader.version
        try:
            entries = reader.read()
        except Exception as error:
            step_aside(f"{orm}'s models", error)
            entries = []
        if entries is None:
            return ()
        first = orm not in self._versions
        self._versions[orm] = version
        texts = (dumps(entry) for entry in entries)
        fresh = [text for text in texts if text not in self._sent and len(text) < MAX_ENTRY]
        self._sent.update(fresh)
        return list(_messages(orm, fresh)) if fresh or first else ()
