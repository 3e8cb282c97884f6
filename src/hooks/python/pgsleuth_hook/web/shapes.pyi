"""What the hook uses of each framework. Only the type checker reads this file."""

from collections.abc import Mapping
from typing import Protocol

class FlaskApp(Protocol):
    view_functions: Mapping[str, object]
