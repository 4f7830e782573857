"""Specs as Python objects, and all that a plugin needs, from one import.

Each name is loaded when it is first used. Editors and type checkers read `__init__.pyi`, which
`python -m cedent.api._generate` writes from the built-ins.
"""

import importlib as _importlib

from cedent.api import _names


def __getattr__(name: str) -> object:
    found: object
    if name == "__all__":
        return sorted({*_names.EXPORTS, *_names.BASES, *_names.models()})
    if name in _names.EXPORTS:
        module, own = _names.EXPORTS[name]
        found = getattr(_importlib.import_module(module), own)
    elif name in _names.BASES:
        found = _names.base(name)
    else:
        model = _names.model_named(name)
        from cedent.api._classes import class_for

        found = class_for(model, name)
    globals()[name] = found
    return found


def __dir__() -> object:
    return __getattr__("__all__")
