"""Works out where libpq would connect, and what to change so that it connects to the proxy."""

from __future__ import annotations

import os
import re
from typing import TYPE_CHECKING

from .. import door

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
    for file in filter(os.path.isfile, files):
        with open(file, encoding="utf-8") as source:
            lines = [line.strip() for line in source]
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
        found = re.search(r"(/[^\s\"«»]*)/\.s\.PGSQL\.1", str(error))
        return found[1] if found else None
    return None


def _system_user() -> str:
    if os.name == "nt":
        return os.getlogin()
    import pwd

    return pwd.getpwuid(os.geteuid()).pw_name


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


def changes(settings: Settings, way: door.Way) -> Settings:
    changed = {name: value for name, value in _PLAIN.items() if name in settings}
    changed.update(host=door.HOST, hostaddr=door.HOST, port=str(way.port), sslmode="disable")
    if way.password is not None:
        changed["password"] = way.password
    return changed
