"""What a field's annotation says that it can hold."""

from collections.abc import Iterator
from typing import Any, get_args, get_origin

from pydantic.fields import FieldInfo

from cedent.fields import Named, Reference
from cedent.model import Model


def within(annotation: Any) -> Iterator[Any]:
    """An annotation and all that it is made of. What a spec only names is not written there."""
    if get_origin(annotation) is not Named:
        yield annotation
        for argument in get_args(annotation):
            yield from within(argument)


def held(annotation: Any) -> list[type[Model]]:
    classes = (each for each in within(annotation) if isinstance(each, type))
    return [each for each in classes if Model in getattr(each, "__mro__", ())]


def section_named(field: FieldInfo) -> str | None:
    """The section of the spec whose names the field holds, if it holds any."""
    pieces = (*field.metadata, *within(field.annotation))
    return next((each.section for each in pieces if isinstance(each, Reference)), None)


def fields_by_key(model: type[Model]) -> dict[str, FieldInfo]:
    return {field.alias or name: field for name, field in model.model_fields.items()}
