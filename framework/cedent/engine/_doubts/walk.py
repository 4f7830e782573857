"""The parts of a spec that an analysis rests on."""

from collections.abc import Iterable, Iterator
from dataclasses import is_dataclass

from cedent._base.importing import is_a
from cedent.fields import Named
from cedent.kinds.analysis import Analysis
from cedent.model import _WRITTEN, Model, _slot

_PLAIN = frozenset({float, int, str, bool, type(None)})


def held_by(model: Model) -> list[object]:
    """The models and the names in its own fields, alone or in lists and mappings."""
    return _unpacked([getattr(model, name, None) for name in model.__pydantic_fields__])


def _unpacked(values: Iterable[object]) -> list[object]:
    found: list[object] = []
    for value in values:
        if type(value) in _PLAIN:
            continue
        if isinstance(value, tuple | list | dict):
            found += _unpacked(value.values() if isinstance(value, dict) else value)
        elif isinstance(value, Named | Model):
            found.append(value)
        elif is_dataclass(value) and not isinstance(value, type):
            found += _unpacked(getattr(value, "__dict__", {}).values())
    return found


def models_in(root: Model, *, names: bool = True, other_analyses: bool = True) -> Iterator[Model]:
    """The model and each one within it, once. With `names`, also those that it names."""
    seen: set[int] = set()
    waiting: list[object] = [root]
    while waiting:
        if isinstance(each := waiting.pop(), Named):
            if names and (other_analyses or not isinstance(each.value, Analysis)):
                waiting += reversed(_unpacked([each.value]))
        elif isinstance(each, Model) and id(each) not in seen and not _is_table(each):
            seen.add(id(each))
            yield each
            waiting += reversed(held_by(each))


def _is_table(model: Model) -> bool:
    return is_a(model, "cedent._tables.table", "Table")


def as_written(model: Model) -> dict[str, object]:
    """Its terms as the spec spells them, where 300% and 3 still differ."""
    return _slot(model, _WRITTEN) or {}


def is_percentage(written: object) -> bool:
    return isinstance(written, str) and written.strip().endswith("%")
