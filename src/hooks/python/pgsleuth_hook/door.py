"""Asks pgsleuth for a port that leads to the database which the app means to connect to."""

from __future__ import annotations

import _socket  # Tests mock or block `socket`, and gevent replaces it.
from typing import TYPE_CHECKING, NoReturn

from .json_text import dumps, loads
from .process import DOOR, SECRET, note

if TYPE_CHECKING:
    from .shapes import Settings

HOST = "127.0.0.1"
PATIENCE_SECONDS = 15
MAX_ANSWER = 65_536

is_open = bool(DOOR and SECRET)
# Why connections were not led through, by the server's port.
_reasons: dict[str, str] = {}


class Way:
    def __init__(self, port: int, password: str | None) -> None:
        self.port = port
        self.password = password


def _turn_back(settings: Settings, why: str) -> None:
    """Keeps the reason until the app's own attempt has worked: one that fails is no unseen connection."""
    for port in settings.get("port", "").split(","):
        _reasons[port or "5432"] = why


def refuse(settings: Settings, why: str) -> NoReturn:
    """For a connection that the door could not make as the driver would."""
    _turn_back(settings, why)
    raise LookupError(why)


def unseen(host: object, port: object) -> None:
    where = f"{host}/.s.PGSQL.{port}" if str(host).startswith("/") else f"{host}:{port}"
    why = "it was opened in a way that the hook does not know" if is_open else "it does not go through pgsleuth"
    note("unseen", f"{where} ({_reasons.get(str(port), why)})", server=where)


def _exchange(line: bytes) -> bytes:
    door = _socket.socket(_socket.AF_INET, _socket.SOCK_STREAM)
    try:
        door.settimeout(PATIENCE_SECONDS)
        door.connect((HOST, int(DOOR or 0)))
        door.sendall(line, getattr(_socket, "MSG_NOSIGNAL", 0))
        answer = b""
        while b"\n" not in answer and len(answer) < MAX_ANSWER:
            more = door.recv(4096)
            if not more:
                break
            answer += more
        return answer
    finally:
        door.close()


def ask(settings: Settings) -> Way | None:
    try:
        answer = loads(_exchange(dumps({"secret": SECRET, "settings": settings}).encode() + b"\n"))
        assert isinstance(answer, dict)
        if "port" in answer:
            return Way(int(answer["port"]), answer.get("password"))
        _turn_back(settings, str(answer["refused"]))
    except Exception:
        _turn_back(settings, "pgsleuth did not answer")
    return None


async def ask_async(settings: Settings) -> Way | None:
    from _asyncio import get_running_loop

    try:
        answer = get_running_loop().run_in_executor(None, ask, settings)
    except RuntimeError:  # No thread can start, as while the interpreter exits.
        return ask(settings)
    return await answer


def failed(settings: Settings) -> None:
    _turn_back(settings, "connecting through pgsleuth failed")
