"""The classes of `cedent.api`: each is a built-in that also remembers the arguments that made it.

A spec validates those arguments again, as it would its YAML. So an argument that only a spec can
settle, such as a parameter, a name or a file, may wait. All others are checked at once.
"""

import inspect
import keyword
import os
from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NoReturn, Self, TypeVar

from cedent._base.files import Files
from cedent._base.located import DEEPEST, LocatedDict, child, locate
from cedent._base.parameters import references
from cedent._base.scope import Scope
from cedent._spec.annotations import fields_by_key
from cedent._spec.load import Sweep
from cedent._spec.objects import API, Writer
from cedent._spec.registry import installed
from cedent._spec.terms import Given, given_to, is_frame, plain, values_in
from cedent.api._names import built_ins
from cedent.errors import Fault, Origin, SpecError, refuse
from cedent.kinds.analysis import Analysis
from cedent.model import _WRITTEN, Model, Plugin

P = TypeVar("P")

_WAITS = "this can be settled only in a spec"


class Parameter(str):
    """One of the spec's parameters, in place of any value. It is the text "$name"."""

    def __new__(cls, name: str) -> Self:
        if not (name := name.removeprefix("$")).isidentifier():
            raise ValueError(f"a parameter's name is one word, such as retention; got {name!r}")
        return super().__new__(cls, f"${name}")


def arguments_of(model: type[Model]) -> dict[str, str]:
    """Each argument with its key. They differ only where Python reserves the key, as `return`."""
    keys = {name: field.alias or name for name, field in model.model_fields.items()}
    names = {name if keyword.iskeyword(key) else key: key for name, key in keys.items()}
    return names | ({"sweep": "sweep"} if issubclass(model, Analysis) else {})


def snapshot(value: Any, depth: int = 0) -> Any:
    """A copy that later changes to the user's lists and DataFrames leave alone."""
    if depth > DEEPEST:
        raise SpecError(Fault(Origin(), f"nests over {DEEPEST} deep; flatten it"))
    if isinstance(value, Mapping):
        return {key: snapshot(each, depth + 1) for key, each in value.items()}
    if isinstance(value, list | tuple | range):
        return [snapshot(each, depth + 1) for each in value]
    if isinstance(value, os.PathLike | Parameter):
        return str.__str__(value) if isinstance(value, str) else os.fspath(value)
    if is_frame(value):
        return copy(value)
    return snapshot(value.tolist(), depth + 1) if hasattr(type(value), "tolist") else value


class _Alone(Scope):
    """The scope of an object that is in no spec yet. It opens no file."""

    def __init__(self) -> None:
        super().__init__(built_ins())
        self.files = _NoFiles()

    def refer(self, *_: Any, **__: Any) -> NoReturn:
        raise ValueError(_WAITS)

    def plugin(self, base: type[P], name: str) -> type[P] | None:
        if self.registry.named(Plugin, name) is None:  # another package, or the run, may have it
            raise ValueError(_WAITS)
        return super().plugin(base, name)


class _NoFiles(Files):
    def read(self, path: Path, named_at: Origin) -> NoReturn:
        raise ValueError(_WAITS)


class _Placeholder:
    """Fails in place of an argument that waits, so that no validator goes by its default."""

    def __repr__(self) -> str:
        return _WAITS


def _must_wait(key: str, value: Any, origin: Origin) -> bool:
    """Whether it holds a parameter, a column of a table, or rates into the spec's currency."""
    mappings = [each for each in values_in({key: value}) if isinstance(each, Mapping)]
    if any("exchange_rates" in each or set(each) == {"column"} for each in mappings):
        return True
    return any(references(locate(value, origin), origin))


def _validated(family: type[Model], given: Given, scope: Scope) -> Any:
    """The object, or None if some of its arguments wait. The faults of the others are raised."""
    data, waiting = LocatedDict(given.origin), []
    fields = fields_by_key(family)
    for key, value in given.items():
        if key == "sweep" and issubclass(family, Analysis):
            scope.validate(Sweep, value, given.origins[key])
            continue
        writer, origin = Writer(built_ins()), given.origins[key]
        written = writer.term(key, value, origin, fields.get(key))
        names_others = any(writer.sections.values()) or writer.written
        if key in fields and (names_others or _must_wait(key, written, origin)):
            written = _Placeholder()
            waiting.append(origin.path)
        data.put(key, locate(written, origin), origin)
    if waiting:  # An unknown key keeps the validators of the whole from running.
        data.put(_WAITS, None, child(given.origin, _WAITS, listed=False))
    try:
        return scope.validate(family, data, given.origin)
    except SpecError as error:
        refuse(
            fault
            for fault in error.faults
            if _WAITS not in fault.message
            and not any(f"{fault.origin.path}.".startswith(f"{path}.") for path in waiting)
        )
    return None


def make(family: type[Model], terms: Mapping[str, Any], written: LocatedDict | None = None) -> Any:
    """An object from its terms. Their faults are put where they were `written`, or at its class."""
    given = Given(written.origin if written else Origin(family.__name__))
    for key, value in terms.items():
        given.put(key, value, written.origins[key] if written else replace(given.origin, path=key))
    if (model := _validated(family, given, _Alone())) is None:
        given.waits = True
        model = _unvalidated(family, given)
    for name, field in family.model_fields.items():
        inner = given.get(field.alias or name)
        if isinstance(inner, Plugin) and isinstance(inner, type(vars(model).get(name))):
            vars(model)[name] = inner  # the user's own object, and not its equal
    object.__setattr__(model, _WRITTEN, given)
    return model


def _unvalidated(family: type[Model], given: Given) -> Model:
    model, fields = object.__new__(family), family.model_fields
    chosen = {name for name in fields if (fields[name].alias or name) in given}
    values = {
        name: given[field.alias or name]
        if name in chosen
        else field.get_default(call_default_factory=True, validated_data={})
        for name, field in fields.items()
    }
    model.__setstate__({"__dict__": values, "__pydantic_fields_set__": chosen})
    return model


class _Maker(type(Model)):  # type: ignore[misc]
    """Only a call of the class comes here. Pydantic makes its own instances another way."""

    def __call__(cls, *unnamed: Any, **arguments: Any) -> Any:
        keys = arguments_of(cls)
        if unnamed:
            raise TypeError(f"{cls.__name__} takes its arguments by name: {', '.join(keys)}")
        terms = {keys.get(name, name): snapshot(value) for name, value in arguments.items()}
        if terms.get("sweep", ...) is None:
            del terms["sweep"]
        return make(cls, terms)


class _Remembering:
    """What an object of `cedent.api` does differently from the built-in itself."""

    __slots__ = ()

    def __getattribute__(self: Any, name: str) -> Any:
        """An object that waits has the methods of one that is settled now, if it can be."""
        family = type(self)
        is_own = name[0] != "_" and hasattr(family, name) and not hasattr(Plugin, name)
        given = given_to(self) if is_own and name not in ("kind", "type_name") else None
        if given and given.waits:
            return getattr(_settled(family, given), name)
        return super().__getattribute__(name)

    def model_copy(
        self: Any, *, update: Mapping[str, Any] | None = None, deep: bool = False
    ) -> Any:
        if not update or (given := given_to(self)) is None:
            return super().model_copy(update=update, deep=deep)  # type: ignore[misc]
        names = {key: name for name, key in arguments_of(type(self)).items()}
        return type(self)(**{names.get(key, key): given[key] for key in given} | dict(update))

    def __eq__(self: Any, other: Any) -> bool:
        return super().__eq__(other) is True and _sweep_of(self) == _sweep_of(other)

    def __hash__(self) -> int:
        return super().__hash__()

    def __repr_args__(self: Any) -> Any:
        if (given := given_to(self)) is None:
            return super().__repr_args__()  # type: ignore[misc]
        return [(key, _Rows(value) if is_frame(value) else value) for key, value in given.items()]


def _sweep_of(model: Model) -> Any:
    return plain((given_to(model) or Given()).get("sweep"))


class _Rows:
    def __init__(self, frame: Any) -> None:
        self._said = f"<{type(frame).__name__} of {len(frame):,} rows>"

    def __repr__(self) -> str:
        return self._said


def _settled(family: type[Model], given: Given) -> Model:
    if given.settled is None:
        scope = _Alone()
        scope.files, scope.registry = Files(), installed()
        if (model := _validated(family, given, scope)) is None:
            problem = "holds a parameter, or names another part of a spec, so it cannot work alone"
            raise SpecError(Fault(given.origin, f"{problem}; put it in a Spec and run that"))
        given.settled = model
    return given.settled


@cache
def class_for(model: type[Model], name: str) -> type[Model]:
    """The class that `cedent.api` exports under this name."""
    body = {"__module__": API, "__qualname__": name, "__doc__": model.__doc__}
    if issubclass(model, Plugin):
        body["type_name"] = model.type_name
    family: type[Model] = _Maker(name, (_Remembering, model), body)
    fields = fields_by_key(model)
    family.__signature__ = inspect.Signature(
        [
            inspect.Parameter(
                argument, inspect.Parameter.KEYWORD_ONLY, default=_default(fields, key)
            )
            for argument, key in arguments_of(model).items()
        ]
    )
    return family


def _default(fields: Mapping[str, Any], key: str) -> Any:
    if key not in fields:
        return None
    field = fields[key]
    return (
        inspect.Parameter.empty if field.is_required() else field.default_factory or field.default
    )
