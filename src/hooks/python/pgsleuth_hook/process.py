"""What was true of this process at its start. The app may change its folder and its variables later."""

from __future__ import annotations

import os

ROOT = os.getcwd()
NOTES = os.environ.get("PGSLEUTH_HOOK_NOTES")
DOOR = os.environ.get("PGSLEUTH_HOOK_DOOR")
SECRET = os.environ.get("PGSLEUTH_HOOK_SECRET")

_noted: set[tuple[str, str]] = set()


def note(kind: str, detail: str) -> None:
    """Leaves a line for the summary of `check`."""
    if not NOTES or (kind, detail) in _noted:
        return
    _noted.add((kind, detail))
    try:
        import json

        line = json.dumps({"runtime": "python", "kind": kind, "detail": detail[:300]}) + "\n"
        file = os.open(NOTES, os.O_WRONLY | os.O_APPEND | os.O_CREAT, 0o600)
        try:
            os.write(file, line.encode())
        finally:
            os.close(file)
    except Exception:
        pass


def step_aside(part: str, error: BaseException) -> None:
    """An error's text could hold a value, so only its class is named."""
    note("stepped-aside", f"the hook's part for {part} failed with {type(error).__name__}")
