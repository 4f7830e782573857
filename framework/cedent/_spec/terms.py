"""An object's terms, and the plain data by which the provenance records them."""

import datetime
import hashlib
import math
import pickle
from collections.abc import Iterator, Mapping, Set
from decimal import Decimal
from os import PathLike
from typing import Any

from cedent._base.foreign import is_law
from cedent._base.located import DEEPEST, LocatedDict
from cedent.errors import Origin
from cedent.fields import Named
from cedent.model import _WRITTEN, Model, Plugin, _slot


class Given(LocatedDict):
    """The arguments of a class of `cedent.api`, by their keys in a spec."""

    waits = False
    """Whether some can be validated only in a spec, as a parameter or a name can."""
    settled: Model | None = None
    """If they wait only for files, the object that they give once those have been read."""


def given_to(model: Model) -> Given | None:
    return written if isinstance(written := _slot(model, _WRITTEN), Given) else None


def terms_of(model: Model) -> dict[str, Any]:
    """The arguments that made it or, where they were not kept, the fields that they set."""
    if (given := given_to(model)) is not None:
        return dict(given)
    fields, chosen = type(model).model_fields, model.model_fields_set
    terms = {fields[k].alias or k: getattr(model, k) for k in fields if k in chosen}
    return terms | (model.model_extra or {})


def is_frame(data: Any) -> bool:
    return hasattr(type(data), "columns") and not isinstance(data, Model)


def values_in(data: Any, depth: int = 0) -> Iterator[Any]:
    """It and all that it holds, an object's terms included."""
    yield data
    inner = terms_of(data) if isinstance(data, Model) else data
    if isinstance(inner, Mapping | list | tuple) and depth < DEEPEST:
        for value in inner.values() if isinstance(inner, Mapping) else inner:
            if not isinstance(value, int | float):
                yield from values_in(value, depth + 1)


def holds_objects(data: Any) -> bool:
    return any(isinstance(x, Model) or is_class(x) or is_foreign(x) for x in values_in(data))


def is_class(value: Any) -> bool:
    return isinstance(value, type) and Model in value.__mro__


def is_foreign(value: Any) -> bool:
    """Whether it is another library's column or distribution."""
    return is_law(value) or hasattr(type(value), "tolist")


def plain(data: Any) -> Any:
    """A spec's data as JSON can hold it. What differs in the spec differs here too."""
    if isinstance(data, str | int | None) or (isinstance(data, float) and math.isfinite(data)):
        return data
    if isinstance(data, Mapping):
        return {str(key): plain(value) for key, value in data.items()}
    if isinstance(data, list | tuple | range):
        return [plain(value) for value in data]
    if isinstance(data, float | Decimal | datetime.date | PathLike):
        return str(data)
    if isinstance(data, Set):
        return sorted(map(plain, data), key=str)
    if isinstance(data, Model):
        return plain(_state(data))
    if isinstance(data, Named):
        return {data.name: plain(data.value)}
    if hasattr(data, "tolist"):
        return plain(data.tolist())
    return f"<{type(data).__name__} {_digest(data)[:16]}>"


def _state(model: Model) -> dict[str, Any]:
    """Defaults count too, since a class in a notebook has no version that would fix them."""
    state: dict[str, Any] = {"type": model.type_name} if isinstance(model, Plugin) else {}
    fields = type(model).model_fields
    state |= {field.alias or name: getattr(model, name) for name, field in fields.items()}
    unset = {field.alias or name for name, field in fields.items() if field.default is None}
    state = {key: value for key, value in state.items() if value is not None or key not in unset}
    if private := model.__pydantic_private__:
        state["_private"] = _digest(private)[:16]
    return state | (model.model_extra or {})


def _digest(thing: Any) -> str:
    if is_frame(thing) and hasattr(thing, "iloc"):
        from cedent._tables import frames

        return frames.digest(*frames.from_frame(thing, Origin()))
    try:
        content = pickle.dumps(thing)
    except Exception:  # Whatever it raises, a local function must not stop the run.
        content = repr(thing).encode()
    return hashlib.sha256(content).hexdigest()
