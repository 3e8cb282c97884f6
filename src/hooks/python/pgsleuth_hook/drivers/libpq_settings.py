"""Works out where libpq would connect, and what to change so that it connects to the proxy."""

from __future__ import annotations

import os
import re
from typing import TYPE_CHECKING

from .. import door

if os.name != "nt":
    from pwd import getpwuid

if TYPE_CHECKING:
    from collections.abc import Callable, Mapping

    from ..shapes import Settings

_SAME_NAME = (
    "host hostaddr port user password passfile service gssencmode sslmode sslnegotiation sslcert sslkey sslcertmode "
    "sslrootcert sslcrl sslcrldir sslsni requirepeer"
)
VARIABLES = {
    **{name: "PG" + name.upper() for name in _SAME_NAME.split()},
    "dbname": "PGDATABASE",
    "channel_binding": "PGCHANNELBINDING",
    "target_session_attrs": "PGTARGETSESSIONATTRS",
    "ssl_min_protocol_version": "PGSSLMINPROTOCOLVERSION",
    "ssl_max_protocol_version": "PGSSLMAXPROTOCOLVERSION",
}
_SOCKET = re.compile(r"(/[^\s\"«»]*)/\.s\.PGSQL\.1")
_FILES = ("passfile", "sslcert", "sslkey", "sslrootcert", "sslcrl", "sslcrldir")
# Values that go with a plain connection. An older libpq lacks some names, so only those in use are set.
_PLAIN = {
    "gssencmode": "disable",
    "channel_binding": "disable",
    "sslnegotiation": "postgres",
    "sslcertmode": "allow",
    "sslrootcert": "",
}


def _service(name: str) -> Settings | None:
    files = [os.environ.get("PGSERVICEFILE") or os.path.expanduser("~/.pg_service.conf")]
    if "PGSYSCONFDIR" in os.environ:
        files.append(os.path.join(os.environ["PGSYSCONFDIR"], "pg_service.conf"))
    for file in [file for file in files if os.access(file, os.R_OK)]:
        with open(file, "rb") as source:
            lines = [line.decode().strip() for line in source]
        if f"[{name}]" not in lines:
            continue
        found: Settings = {}
        for line in lines[lines.index(f"[{name}]") + 1 :]:
            if line.startswith("["):
                break
            key, equals, value = line.partition("=")
            if equals and not line.startswith("#"):
                found.setdefault(key, value)
        return found
    return None


def _default_host(connect: Callable[[str], object]) -> str | None:
    """libpq's socket folder is compiled in. It tells it only in the error for a socket that is not there."""
    if os.name == "nt":
        return "localhost"
    try:
        connect("host='' hostaddr='' port=1")
    except Exception as error:
        found = _SOCKET.search(str(error))
        return found[1] if found else None
    return None


def _system_user() -> str:
    return os.getlogin() if os.name == "nt" else getpwuid(os.geteuid()).pw_name


def for_door(settings: Settings) -> Settings:
    """Leaves out what the proxy has no use for. It has another working folder, so files get their whole paths."""
    wanted = {name: value for name, value in settings.items() if value and (name in VARIABLES or name[:3] == "ssl")}
    return {n: os.path.abspath(v) if n in _FILES and v != "system" else v for n, v in wanted.items()}


def resolve(given: Mapping[str, object], connect: Callable[[str], object]) -> Settings:
    """The connection string wins over a service, and that over the variables."""
    settings = {name: os.environ[variable] for name, variable in VARIABLES.items() if variable in os.environ}
    stated = {name: str(value) for name, value in given.items() if value is not None}
    name = stated.get("service", settings.get("service"))
    service = _service(name) if name else {}
    settings = {**settings, **(service or {}), **stated, "service": ""}
    if service is None:
        door.refuse(settings, "its service is in no file that the hook can find")
    if settings.get("replication", "0").lower() not in ("0", "false", "off", "no", ""):
        door.refuse(settings, "it is for replication")
    several = "," in settings.get("host", "") + settings.get("hostaddr", "")
    if several and settings.get("target_session_attrs", "any") != "any":
        door.refuse(settings, "it chooses among several hosts")
    if not (settings.get("host") or settings.get("hostaddr")):
        host = _default_host(connect)
        if host is None:
            door.refuse(settings, "it names no host")
        settings["host"] = host
    settings["port"] = settings.get("port") or "5432"
    settings["user"] = settings.get("user") or _system_user()
    settings["dbname"] = settings.get("dbname") or settings["user"]
    return for_door(settings)


# The app's own values of what was changed, by the host and port that libpq reports. An empty one was not set.
_originals: dict[tuple[str, str], Settings] = {}


def changes(settings: Settings, way: door.Way) -> Settings:
    """libpq connects to `hostaddr` if it has one, so `host` can stay the app's."""
    host = settings.get("host", "").split(",")[0] or settings.get("hostaddr", "").split(",")[0] or door.HOST
    changed = {name: value for name, value in _PLAIN.items() if name in settings}
    changed.update(host=host, hostaddr=door.HOST, port=str(way.port), sslmode="disable")
    _originals[host, str(way.port)] = {name: settings.get(name, "") for name in changed}
    if way.password is not None:
        changed["password"] = way.password
    return changed


def originals(host: object, port: object) -> Settings:
    """Empty for a connection that was not led through."""
    return _originals.get((str(host), str(port)), {})


def original_port(host: object, port: int) -> int:
    return int(originals(host, port).get("port", "").split(",")[0] or port)
