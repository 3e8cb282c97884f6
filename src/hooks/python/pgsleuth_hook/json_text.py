"""JSON, by way of the C functions behind `json`. Tests mock that module, and it is slow to import."""

from __future__ import annotations

from _json import encode_basestring_ascii, make_scanner


class _Defaults:
    strict = True
    object_hook = object_pairs_hook = None
    parse_int = int
    parse_float = parse_constant = float


def loads(text: bytes) -> object:
    return make_scanner(_Defaults())(text.decode().lstrip(), 0)[0]  # type: ignore[arg-type]


def dumps(value: object) -> str:
    """Leaves out the keys whose value is None."""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int):
        return str(value)
    if isinstance(value, dict):
        return (
            "{" + ",".join(f"{dumps(str(key))}:{dumps(each)}" for key, each in value.items() if each is not None) + "}"
        )
    if isinstance(value, (list, tuple)):
        return "[" + ",".join(map(dumps, value)) + "]"
    return encode_basestring_ascii(str(value))
