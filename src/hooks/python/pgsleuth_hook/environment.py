"""Gives this process its variables as they were, and gives its children the hooks and the redirects."""

from __future__ import annotations

import os
import sys

from .imports import after_import
from .json_text import loads
from .patch import replace, replace_builtin, within
from .process import step_aside

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping
    from types import ModuleType

    from .shapes import Call, Run, RunLoader

    Environment = Mapping[str, str] | Mapping[bytes, bytes]

__tracebackhide__ = True

_run: Run = {"variables": {}, "loaders": [], "redirects": []}
# The place of `env` among the arguments of `Popen._execute_child`, after `self`.
_ENV = 7


def _with_loader(value: str, loader: RunLoader) -> str:
    part, separator = loader["part"], loader["separator"]
    padded, wanted = separator + value + separator, separator + part + separator
    if wanted in padded:
        # Python runs only the first `sitecustomize` on its path, and `opentelemetry-instrument` puts its own there.
        if loader["name"] != "PYTHONPATH":
            return value
        value = padded.replace(wanted, separator, 1)[len(separator) : -len(separator)]
    return separator.join(filter(None, (part, value) if loader["first"] else (value, part)))


def _changes(env: Mapping[str, str]) -> dict[str, str | None]:
    """What to change in a child's environment. None unsets a variable."""
    changes: dict[str, str | None] = {name: value for name, value in _run["variables"].items() if name not in env}
    for loader in _run["loaders"]:
        name = loader["name"]
        changes[name] = _with_loader(changes.get(name) or env.get(name, ""), loader)
    for group in _run["redirects"]:
        if all(env.get(name) == values["original"] for name, values in group.items()):
            changes.update({name: values["redirected"] for name, values in group.items()})
    return {name: value for name, value in changes.items() if value != env.get(name)}


def _for_child(given: object) -> object:
    """Gives back the same object if nothing is to change, or if it is no environment, for the callee to refuse."""
    try:
        source: Environment = os.environ if given is None else given  # type: ignore[assignment]
        env = {os.fsdecode(name): os.fsdecode(source[name]) for name in source.keys()}  # type: ignore[index]
    except Exception:
        return given
    changes = _changes(env)
    return {name: value for name, value in {**env, **changes}.items() if value is not None} if changes else given


def _put(variables: Mapping[str, str | None]) -> None:
    for name, value in variables.items():
        if value is None:
            os.unsetenv(name)
        else:
            os.putenv(name, value)


class _Inherited:
    """For a call that takes no environment. It changes the C library's, which `os.environ` does not show."""

    def __init__(self, _: object = None) -> None:
        self._changes = _changes(os.environ)

    def __enter__(self) -> None:
        _put(self._changes)

    def __exit__(self, *_: object) -> None:
        _put({name: os.environ.get(name) for name in self._changes})


def _patch_inheriting(module: ModuleType, name: str) -> None:
    original: Call = getattr(module, name)

    def call(*args: object, **kwargs: object) -> object:
        with _Inherited():
            return original(*args, **kwargs)

    replace_builtin(module, name, call)


def _patch_taking_env(module: ModuleType, name: str) -> None:
    original: Call = getattr(module, name)

    def call(*args: object, **kwargs: object) -> object:
        if len(args) > 2:
            args = (*args[:2], _for_child(args[2]), *args[3:])
        elif "env" in kwargs:
            kwargs["env"] = _for_child(kwargs["env"])
        return original(*args, **kwargs)

    replace_builtin(module, name, call)
    if original in module.supports_fd:
        module.supports_fd.add(getattr(module, name))


def _patch_os(module: ModuleType) -> None:
    """The other `exec…` and `spawn…` functions call these."""
    for name in ("execv", "system"):
        _patch_inheriting(module, name)
    for name in ("execve", "posix_spawn", "posix_spawnp"):
        if hasattr(module, name):
            _patch_taking_env(module, name)


def _patch_subprocess(module: ModuleType) -> None:
    original: Call = module.Popen._execute_child

    def execute_child(*args: object) -> object:
        return original(*args[:_ENV], _for_child(args[_ENV]), *args[_ENV + 1 :])

    replace(module.Popen, "_execute_child", execute_child)


def _restore() -> None:
    for group in _run["redirects"]:
        for name, values in group.items():
            original = values["original"]
            if os.environ.get(name) != values["redirected"]:
                continue
            if original is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = original


def prepare_environment(folder: str) -> None:
    # With no file, as beside a sidecar, children still keep this hook.
    _run["loaders"] = [{"name": "PYTHONPATH", "part": folder, "separator": os.pathsep, "first": True}]
    if "PGSLEUTH_HOOK_RUN" in os.environ:
        try:
            with open(os.environ["PGSLEUTH_HOOK_RUN"], "rb") as file:
                _run.update(loads(file.read()))  # type: ignore[typeddict-item]
            _restore()
        except Exception as error:
            step_aside("the run's variables", error)
    _patch_os(sys.modules["os"])
    after_import("subprocess", _patch_subprocess)
    after_import("multiprocessing.util", lambda module: within(module, "spawnv_passfds", _Inherited))
