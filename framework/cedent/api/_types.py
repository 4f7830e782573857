"""From a field's annotation to the type of all that a user may write for it."""

import datetime
import types
from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import WithJsonSchema

from cedent.fields import Named
from cedent.kinds.distribution import Distribution
from cedent.model import Model
from cedent.tables import Table

PRELUDE = '''
class _Array(Protocol):
    """A NumPy array, or a column of a DataFrame."""

    def tolist(self) -> Any: ...

class _Frame(Protocol):
    """A pandas DataFrame."""

    @property
    def columns(self) -> Any: ...
    @property
    def iloc(self) -> Any: ...

class _Law(Protocol):
    """A frozen law of scipy.stats."""

    @property
    def ppf(self) -> Any: ...

_Number: TypeAlias = SupportsFloat | str
_Terms: TypeAlias = Mapping[str, Any]
_Table: TypeAlias = Table | _Frame | Sequence[Mapping[Any, Any]] | _Terms
_Programme: TypeAlias = Sequence[Treaty | _Terms | Parameter]
'''
_SCALARS = {float: "_Number", int: "_Number", str: "str", bool: "bool", type(None): "None"}
_IN_JSON = {"string": "str", "number": "_Number", "integer": "_Number", "object": "_Terms"}


class Types:
    """`name_of` gives the name by which the stub knows a class."""

    def __init__(self, name_of: Callable[[type], str]) -> None:
        self._name_of = name_of

    def union(self, annotation: Any, *more: str) -> str:
        """A parameter can stand for any value, and is itself a `str`."""
        members = dict.fromkeys([*self._members(annotation), *more])
        if "Any" in members:
            return "Any"
        if not members.keys() & {"str", "_Number"}:
            members["Parameter"] = None
        return " | ".join(sorted(members, key=lambda member: member == "None"))

    def _members(self, annotation: Any) -> Iterable[str]:
        origin, arguments = get_origin(annotation), get_args(annotation)
        if origin is Annotated:
            return self._annotated(arguments[0], arguments[1:])
        if origin in (Union, types.UnionType):
            return [member for each in arguments for member in self._members(each)]
        if origin is Literal:
            return [f"Literal[{', '.join(map(repr, arguments))}]"]
        if origin is Named:
            return [thing := self._named(annotation), "str", f"Mapping[str, {thing}]"]
        if origin in (list, tuple):
            return self._sequence(arguments)
        if origin in (dict, Mapping):
            key = "str" if arguments[0] is str else "Any"
            return [f"Mapping[{key}, {self.union(arguments[1])}]"]
        if annotation is datetime.date:
            return ["datetime.date", "str"]
        if isinstance(annotation, type) and issubclass(annotation, Model):
            return self._model(annotation)
        return [_SCALARS.get(annotation, "Any")]

    def _annotated(self, annotation: Any, marks: Iterable[Any]) -> list[str]:
        """A validator that takes shorter forms says so for the JSON Schema, and so for this."""
        members, shorter = list(self._members(annotation)), list[str]()
        for mark in marks:
            if isinstance(mark, WithJsonSchema) and (said := (mark.json_schema or {}).get("type")):
                words = [said] if isinstance(said, str) else said
                shorter += [_IN_JSON.get(word, "Any") for word in words]
            elif get_args(taken := getattr(mark, "json_schema_input_type", None)):
                shorter += self._members(taken)
        if members == ["Any"] and shorter and "_Terms" not in shorter:
            return shorter
        if "str" in shorter and (thing := self._named_first(annotation)):
            shorter.append(thing)
        return [*members, *(each for each in shorter if each != "str" or "_Number" not in members)]

    def _sequence(self, arguments: tuple[Any, ...]) -> list[str]:
        if len({*arguments} - {...}) > 1:
            return ["Sequence[Any]"]
        item = self.union(arguments[0])
        members = [f"Sequence[{item}]"]
        bare = get_args(arguments[0])[0] if get_origin(arguments[0]) is Annotated else arguments[0]
        if thing := self._named(bare) if get_origin(bare) is Named else self._named_first(bare):
            members.append(f"Mapping[str, {thing}]")
        return [*members, "_Array"] if "_Number" in item or item == "Any" else members

    def _named(self, annotation: Any) -> str:
        (thing,) = get_args(annotation)
        return self._name_of(thing) if isinstance(thing, type) else "_Programme"

    def _named_first(self, model: Any) -> str | None:
        """What a term that may be written as a bare name is the name of."""
        fields = list(getattr(model, "model_fields", {}).values())
        is_name = fields and get_origin(fields[0].annotation) is Named
        return self._named(fields[0].annotation) if is_name else None

    def _model(self, model: type[Model]) -> list[str]:
        if issubclass(model, Table):
            return ["_Table"]
        return [self._name_of(model), *["_Law"] * (model is Distribution), "_Terms"]
