"""Loads the hook's files where the app and its tools cannot see or disturb them. `sitecustomize` runs this file.

- They are not in `sys.modules`, which coverage.py rolls back, and which freezegun and pyfakefs search and patch.
- Their code has names such as `<pgsleuth_hook/door.py>`, which coverage tools take for generated code and skip.
- They get private copies of the built-in functions and of `os`, made now, so a test's mocks never see the hook's calls.
"""

from __future__ import annotations

import builtins
import os
import sys
from _frozen_importlib_external import SourceFileLoader  # As in `importlib.machinery`, which is slower to import.
from types import CodeType, FunctionType, ModuleType

FOLDER: str = globals()["FOLDER"]  # `sitecustomize` passes it.


def _copy(module: ModuleType, **replaced: object) -> ModuleType:
    """The functions of the copy call each other, and not those of the module."""
    copy = ModuleType(module.__name__)
    names = vars(copy)
    names.update(vars(module), __builtins__=_builtins, **replaced)
    for name, value in vars(module).items():
        if isinstance(value, FunctionType) and value.__globals__ is vars(module):
            names[name] = FunctionType(value.__code__, names, name, value.__defaults__, value.__closure__)
            names[name].__kwdefaults__ = value.__kwdefaults__
    return copy


def _renamed(code: CodeType, file: str) -> CodeType:
    inner = tuple(_renamed(each, file) if isinstance(each, CodeType) else each for each in code.co_consts)
    return code.replace(co_filename=file, co_consts=inner)


def _load(name: str) -> ModuleType:
    if name in _modules:
        return _modules[name]
    file = name.replace(".", "/")
    is_module = _os.access(f"{FOLDER}/{file}.py", os.F_OK)
    file += ".py" if is_module else "/__init__.py"
    code = SourceFileLoader(name, f"{FOLDER}/{file}").get_code(name)
    assert code is not None
    module = ModuleType(name)
    vars(module).update(__package__=name.rpartition(".")[0] if is_module else name, __builtins__=_builtins)
    _builtins["exec"](_renamed(code, f"<{file}>"), vars(module))
    # If two threads load a file at once, both go on with the same module.
    return _modules.setdefault(name, module)


def _import(
    name: str,
    scope: dict[str, str] | None = None,
    _: object = None,
    members: tuple[str, ...] | None = None,
    level: int = 0,
) -> ModuleType:
    """What an `import` statement does in the hook's files. They import each other with `from .x import y`."""
    if not level or scope is None:
        return _os if name == "os" else _standard_import(name, None, None, members or ())
    package = scope["__package__"].rsplit(".", level - 1)[0]
    module = _load(f"{package}.{name}" if name else package)
    for member in members or ():
        if member not in vars(module):
            vars(module)[member] = _load(f"{module.__name__}.{member}")
    return module


_modules: dict[str, ModuleType] = {}
_standard_import = builtins.__import__
_builtins = {**vars(builtins), "__import__": _import}
_os = _copy(os)
vars(_os)["path"] = _copy(os.path, os=_os)

# A command within a command may have two copies of the hook on its path.
if not any(type(finder).__module__ == "pgsleuth_hook.imports" for finder in sys.meta_path):
    _load("pgsleuth_hook").install(FOLDER)
