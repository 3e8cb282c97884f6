"""Makes a route's regular expression read like the patterns of `path()`."""

from __future__ import annotations

import re
from functools import lru_cache

_IS_REGEX = re.compile(r"[\\^$(\[?]|\.[*+]")
_TOKEN = re.compile(
    r"""
      \(\?P<(?P<name>\w+)>
    | (?P<open>\((?:\?(?:<?[=!]|[a-zA-Z-]*:?))?)
    | (?P<close>\))
    | (?P<any>\[\^?\]?(?:\\.|[^\]\\])*\]|\\[dDwWsS]|\.(?=[*+{]))
    | (?P<silent>[\^$?*+]|\\[AZbBz]|\{\d*,?\d*\})
    | \\?(?P<literal>.)
    """,
    re.VERBOSE | re.DOTALL,
)


@lru_cache(maxsize=1024)
def readable(route: str) -> str:
    r"""`^books/(?P<pk>[^/.]+)/(\d+)/$` becomes `books/<pk>/<var>/`."""
    if not _IS_REGEX.search(route):
        return route
    text = ""
    # For each open group, whether its content is left out.
    hidden: list[bool] = []
    for token in _TOKEN.finditer(route):
        kind, shown = token.lastgroup, not any(hidden)
        if kind == "close":
            del hidden[-1:]
        elif kind in ("name", "open"):
            hidden.append(token[0] != "(?:")
            if shown and (kind == "name" or token[0] == "("):
                text += f"<{token['name'] or 'var'}>"
        elif shown and kind == "literal":
            text += token["literal"]
        elif shown and kind == "any" and not text.endswith("<var>"):
            text += "<var>"
    return text
