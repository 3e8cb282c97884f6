"""What was true of this process at its start, and its notes. The app may change its folder and variables later."""

from __future__ import annotations

import os

from .json_text import dumps

ROOT = os.getcwd()
NOTES = os.environ.get("PGSLEUTH_HOOK_NOTES")
DOOR = os.environ.get("PGSLEUTH_HOOK_DOOR")
SECRET = os.environ.get("PGSLEUTH_HOOK_SECRET")
# The longest name or path that the hook sends.
MAX_TEXT = 500

_noted: set[str] = set()
_greetings: dict[int, str] = {}


def hello() -> str:
    """The contract's `hello`, as JSON. It goes by the process id, as a server that forks from C runs no handlers."""
    pid = os.getpid()
    if pid not in _greetings:
        fields = {"version": 2, "runtime": "python", "process": os.urandom(12).hex(), "root": ROOT}
        _greetings.setdefault(pid, dumps(fields))
    return _greetings[pid]


def note(kind: str, detail: str, server: str | None = None) -> None:
    """Leaves a line for the summary of `check`."""
    line = dumps({"runtime": "python", "kind": kind, "detail": detail[:300], "server": server}) + "\n"
    if not NOTES or line in _noted:
        return
    _noted.add(line)
    try:
        file = os.open(NOTES, os.O_WRONLY | os.O_APPEND | os.O_CREAT, 0o600)
        try:
            os.write(file, line.encode())
        finally:
            os.close(file)
    except OSError:
        pass


def step_aside(part: str, error: BaseException) -> None:
    """An error's text could hold a value, so only its class is named. A full stack is the app's own fault."""
    if not isinstance(error, RecursionError):
        note("stepped-aside", f"the hook's part for {part} failed with {type(error).__name__}")
