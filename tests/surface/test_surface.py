"""The public names are a promise. `names.txt` lists them, so none comes or goes by accident.

After adding a name on purpose, write the list again: python tests/surface/test_surface.py
"""

import ast
import inspect
from dataclasses import is_dataclass
from importlib import import_module
from pathlib import Path
from pkgutil import walk_packages

import cedent
from cedent._spec.registry import installed

LIST = Path(__file__).with_name("names.txt")


def exported(module):
    statements = ast.parse(inspect.getsource(module)).body
    targets = [t for s in statements for t in getattr(s, "targets", [getattr(s, "target", s)])]
    defined = {getattr(each, "name", getattr(each, "id", "_")) for each in targets}
    names = defined | set(getattr(module, "__all__", ()))
    return sorted(name for name in names if not name.startswith("_"))


def arguments(function):
    """Those with a default end in =, and those that must be named start with *."""
    parameters = inspect.signature(function).parameters.values()
    return ", ".join(
        "*" * (p.kind == p.KEYWORD_ONLY) + p.name + "=" * (p.default is not p.empty)
        for p in parameters
    )


def describe(place, thing):
    if inspect.isfunction(thing):
        yield f"{place}({arguments(thing)})"
    elif inspect.isclass(thing) and thing.__module__.startswith("cedent"):
        yield place
        bases = [each for each in thing.__mro__[::-1] if each is thing or is_dataclass(each)]
        own = {
            k: v for each in bases for k, v in (inspect.get_annotations(each) | vars(each)).items()
        }
        for name in sorted(name for name in own if not name.startswith(("_", "model_"))):
            is_method = inspect.isfunction(own[name])
            yield f"{place}.{name}" + (f"({arguments(own[name])})" if is_method else "")
    else:
        yield place


def surface():
    names = [each.name for each in walk_packages(cedent.__path__, "cedent.")]
    for module in map(import_module, ["cedent", *(name for name in names if "._" not in name)]):
        for name in exported(module):
            yield from describe(f"{module.__name__}.{name}", getattr(module, name))
    for plugin, package in installed().packages.items():
        if package.startswith("cedent "):
            keys = (field.alias or name for name, field in plugin.model_fields.items())
            yield f"{plugin.kind} {plugin.type_name}: {' '.join(sorted(keys))}"


def test_the_public_names_are_those_listed():
    listed, found = set(LIST.read_text(encoding="utf-8").splitlines()), set(surface())
    assert not listed - found, "a released name or argument is gone or changed"
    assert not found - listed, "a new name is public; make it private, or list it"


if __name__ == "__main__":
    LIST.write_text("".join(f"{line}\n" for line in surface()), encoding="utf-8")
