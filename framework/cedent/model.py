"""The two base classes: `Model` for any part of a spec, `Plugin` for one that `type` picks."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from inspect import getattr_static, isabstract
from types import MethodType
from typing import Any, ClassVar, Generic, Self, TypeVar, overload

import numpy as np
from pydantic import (
    BaseModel,
    ConfigDict,
    GetCoreSchemaHandler,
    ModelWrapValidatorHandler,
    ValidationError,
    ValidationInfo,
    model_validator,
)
from pydantic_core import CoreSchema, core_schema

from cedent._base.descriptions import description
from cedent._base.foreign import adopted, is_law
from cedent._base.located import LocatedDict, origin_of
from cedent._base.messages import faults_in, shown
from cedent._base.outside import OUTSIDE
from cedent._base.scope import Scope
from cedent.errors import Fault, Origin, SpecError, suggest

__all__ = ["Model", "Plugin", "Scope", "derived", "scope_of", "shown"]

_T = TypeVar("_T")


def scope_of(info: "ValidationInfo | Model") -> Scope:
    """The scope that a validator runs in, or that a model was validated in.

    Objects built by hand get one of their own.
    """
    scope = _slot(info, _SCOPE) if isinstance(info, Model) else info.context
    return scope if isinstance(scope, Scope) else Scope(Scope.installed())


class derived(Generic[_T]):
    """A property of a model that is worked out from its fields, once.

    The value is kept apart from the fields. It plays no part in equality, and a copy with other
    fields works it out afresh. Read it in a validator to have `cedent check` find its faults.
    """

    def __init__(self, function: Callable[[Any], _T]) -> None:
        self._function, self.__doc__ = function, function.__doc__

    @overload
    def __get__(self, model: None, owner: type) -> Self: ...
    @overload
    def __get__(self, model: "Model", owner: type) -> _T: ...
    def __get__(self, model: "Model | None", owner: type) -> Any:
        if model is None:
            return self
        if (values := _slot(model, _DERIVED)) is None:
            object.__setattr__(model, _DERIVED, values := {})
        if (key := self._function.__qualname__) not in values:
            values[key] = self._function(model)
        return values[key]


_WRITTEN, _SCOPE, _DERIVED = _SLOTS = "_cedent_written", "_cedent_scope", "_cedent_derived"


def _slot(model: "Model", name: str) -> Any:
    try:
        return object.__getattribute__(model, name)
    except AttributeError:
        return None


def _same(first: Any, second: Any) -> bool:
    """Values with no plain equality, such as two DataFrames, count as different."""
    if first is second:
        return True
    if isinstance(first, dict) and isinstance(second, dict):
        return first.keys() == second.keys() and all(_same(first[k], second[k]) for k in first)
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
        return np.array_equal(first, second)
    try:
        return bool(first == second)
    except (TypeError, ValueError):
        return False


class Model(BaseModel):
    """A frozen part of a spec that refuses unknown keys and knows the line of each known one."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
        ignored_types=(derived,),
    )
    __slots__ = _SLOTS

    @model_validator(mode="wrap")
    @classmethod
    def _locate(
        cls, data: Any, handler: ModelWrapValidatorHandler[Self], info: ValidationInfo
    ) -> Self:
        if not isinstance(data, LocatedDict):
            model = handler(data)
            if model is not data and info.context is not None:
                object.__setattr__(model, _SCOPE, info.context)
            return model
        try:
            model = handler(data)
        except ValidationError as error:
            keys = {
                field.alias or name: description(cls, name)
                for name, field in cls.model_fields.items()
            }
            raise SpecError(*faults_in(error, data, data.origin, keys)) from None
        object.__setattr__(model, _WRITTEN, data)
        object.__setattr__(model, _SCOPE, info.context)
        return model

    def origin(self, *keys: str | int) -> Origin:
        """Where this, or the value under `keys`, was written."""
        if (written := _slot(self, _WRITTEN)) is None:
            return Origin()
        return origin_of(written, keys, written.origin)

    def fault(self, message: str, *keys: str | int) -> Fault:
        """A fault at this model's line, or at that of the value under `keys`."""
        return Fault(self.origin(*keys), message)

    def one_of(self, *forms: Sequence[str]) -> None:
        """Require that, of the keys in `forms`, exactly those of one form are given."""
        keys = dict.fromkeys(key for form in forms for key in form)
        given = [key for key in keys if getattr(self, key) is not None]
        if set(given) not in map(set, forms):
            choices = "; or ".join(" and ".join(form) or "none of these" for form in forms)
            raise SpecError(self.fault(f"got {', '.join(given) or 'no terms'}, but give {choices}"))

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy. With an `update`, it keeps nothing that was worked out from the old fields."""
        copy = super().model_copy(update=update, deep=deep)
        if update:
            object.__setattr__(copy, _DERIVED, None)
            for name in vars(copy).keys() - update.keys():
                if isinstance(getattr_static(type(self), name, None), cached_property):
                    del vars(copy)[name]
        return copy

    def __copy__(self) -> Self:
        return self._with_slots(super().__copy__())

    def __deepcopy__(self, memo: dict[int, Any] | None = None) -> Self:
        return self._with_slots(super().__deepcopy__(memo))

    def _with_slots(self, copy: Self) -> Self:
        for name in _SLOTS:
            object.__setattr__(copy, name, _slot(self, name))
        return copy

    def __getstate__(self) -> dict[Any, Any]:
        """Derived values travel to a worker. The scope, which holds every file, does not."""
        return super().__getstate__() | {name: _slot(self, name) for name in (_WRITTEN, _DERIVED)}

    def __setstate__(self, state: dict[Any, Any]) -> None:
        super().__setstate__(state)
        for name in _SLOTS:
            object.__setattr__(self, name, state.get(name))

    def __eq__(self, other: object) -> bool:
        """Fields and private attributes count. Where they were written does not."""
        return self is other or (
            type(other) is type(self)
            and all(_same(getattr(self, k), getattr(other, k)) for k in type(self).model_fields)
            and _same(self.__pydantic_private__, other.__pydantic_private__)
            and _same(self.__pydantic_extra__, other.__pydantic_extra__)
        )

    def __hash__(self) -> int:
        values = (getattr(self, key) for key in type(self).model_fields)
        return hash((type(self), *(v for v in values if isinstance(v, float | int | str))))


def _through_checks(plain: Callable[[Any, str], Any]) -> Callable[[Any, str], Any]:
    """A `__getattribute__` that calls an outside plugin's methods through their checks."""

    def attribute(plugin: Any, name: str) -> Any:
        outside = OUTSIDE.get(type(plugin))
        if outside is None or name not in outside.checked:
            return plain(plugin, name)
        return MethodType(outside.checked[name], plugin)

    return attribute


class Plugin(Model):
    """Its fields are its spec, its docstring is its help, its methods are its behaviour.

    A spec names it by its class name in snake case, unless it sets `type_name`. A field annotated
    with an abstract class, such as `Distribution`, takes any installed plugin derived from it.
    """

    kind: ClassVar[str]
    type_name: ClassVar[str]

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        if "type_name" not in cls.__dict__:
            cls.type_name = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", cls.__name__).lower()
        # The built-ins are spared the hook, which makes every attribute several times as slow.
        is_built_in = cls.__module__.partition(".")[0] in ("cedent", "cedent_plugins")
        if not is_built_in and getattr(cls.__getattribute__, "__module__", None) != __name__:
            cls.__getattribute__ = _through_checks(cls.__getattribute__)  # type: ignore[method-assign]

    @classmethod
    def __get_pydantic_core_schema__(
        cls, source: type[BaseModel], handler: GetCoreSchemaHandler, /
    ) -> CoreSchema:
        if not isabstract(cls):
            return handler(source)
        return core_schema.with_info_plain_validator_function(
            cls._pick, metadata={"pydantic_js_functions": [lambda *_: {"plugin": cls}]}
        )

    @classmethod
    def _pick(cls, data: Any, info: ValidationInfo) -> Self:
        if isinstance(data, cls):
            return data
        scope = scope_of(info)
        if is_law(data):
            data = adopted(data, scope.plugins(cls))
        if not isinstance(data, dict) or not isinstance(data.get("type"), str):
            remedy = suggest(data, scope.plugins(cls))
            raise ValueError(f"needs a mapping with a type, got {shown(data)}; {remedy}")
        name = data["type"]
        if (plugin := scope.plugin(cls, name)) is None:
            other = scope.plugin(Plugin, name)
            problem = f"the {other.kind} {name} cannot serve here" if other else ""
            problem = problem or f"unknown {cls.kind} {name}"
            remedy = suggest(name, scope.plugins(cls))
            failures = "".join(f" Note that {failure}" for failure in scope.registry.failures)
            origin = origin_of(data, ["type"], Origin())
            raise SpecError(Fault(origin, f"{problem}; {remedy}{failures}"))
        scope.used.add(plugin)
        return plugin.model_validate(data, context=scope)

    @model_validator(mode="wrap")
    @classmethod
    def _drop_type(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        if isinstance(data, dict) and data.get("type") == cls.type_name:
            plain = {key: value for key, value in data.items() if key != "type"}
            data = data.without("type") if isinstance(data, LocatedDict) else plain
        return handler(data)
