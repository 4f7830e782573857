"""Ways to import less, and faster, since importing is most of the time of a short command."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from importlib.util import LazyLoader, find_spec, module_from_spec
from types import ModuleType


@contextmanager
def collector_paused() -> Iterator[None]:
    """Imports make many objects and no garbage, so searching them for cycles is time lost."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            if not gc.get_freeze_count():  # This moves them to the oldest generation, unsearched.
                gc.freeze()
                gc.unfreeze()
            gc.enable()


def defer(*names: str) -> None:
    """Have these submodules of imported packages run only when something in them is first used."""
    for name in names:
        if name not in sys.modules and (spec := find_spec(name)) and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            sys.modules[name] = module = module_from_spec(spec)
            spec.loader.exec_module(module)
            package, _, own = name.rpartition(".")
            setattr(sys.modules[package], own, module)


def is_a(value: object, module: str, name: str) -> bool:
    """`isinstance` with no import: a class that is not yet defined has no instances."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def import_on_demand(*packages: str) -> None:
    """Let `package.module` work for a public module that nothing has imported yet."""
    for package in packages:
        vars(sys.modules[package])["__getattr__"] = partial(_submodule, package)


def _submodule(package: str, name: str) -> ModuleType:
    if name.startswith("_") or not name.isidentifier() or not find_spec(f"{package}.{name}"):
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    return import_module(f"{package}.{name}")
