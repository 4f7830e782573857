"""Fields that a base class gained after a release. A subclass may have its own use for the name."""

from collections.abc import Iterable
from functools import cache
from inspect import get_annotations
from typing import Any, ClassVar

from cedent.model import Plugin


def later_term(plugin: Plugin, name: str) -> Any:
    """The field's value, or None if the plugin's class has something of its own of that name."""
    return getattr(plugin, name) if _is_inherited(type(plugin), name) else None


@cache
def _is_inherited(family: type[Plugin], name: str) -> bool:
    return sum(name in get_annotations(each) for each in family.__mro__) == 1


def make_way(family: type[Plugin], names: Iterable[str]) -> None:
    """Keep a new subclass's methods of these names, which pydantic would take for defaults."""
    for name in names:
        if hasattr(vars(family).get(name), "__get__") and name not in family.__annotations__:
            family.__annotations__[name] = ClassVar[Any]
