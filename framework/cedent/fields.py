"""Types for a plugin's fields. Numbers may be written 1e6, 1_000_000, 250k, 4m, 1.2bn or 99.5%."""

import datetime
import math
import numbers
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Annotated, Any, Generic, TypeVar, get_args, get_origin

from pydantic import (
    BaseModel,
    BeforeValidator,
    Field,
    GetCoreSchemaHandler,
    PlainValidator,
    ValidationInfo,
    WithJsonSchema,
)
from pydantic_core import CoreSchema, core_schema

from cedent.errors import Origin
from cedent.model import scope_of, shown

T_co = TypeVar("T_co", covariant=True)

_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_NUMBER = re.compile(
    rf"([-+]?(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})(?:[eE][-+]?[0-9]{{1,3}})?)"
    r" ?(%|[kK]|[mM]|[bB][nN])?"
)
_POWERS = {"": 0, "%": -2, "k": 3, "m": 6, "bn": 9}


def parse_number(value: Any) -> float:
    """A finite number from any of its spellings."""
    number = math.nan
    if type(value) is float:  # A fit comes here thousands of times, and the tests below are slow.
        number = value
    elif isinstance(value, str):
        if match := _NUMBER.fullmatch(value.strip()):
            # In decimal, so that 99.5% is the very same number as 0.995.
            number = float(Decimal(match[1]).scaleb(_POWERS[(match[2] or "").lower()]))
    elif isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        number = float(value)
    if not math.isfinite(number):
        remedy = "write one such as 1500, 1_500_000, 1.5m, 2e6 or 30%"
        raise ValueError(f"must be a finite number, got {shown(value)}; {remedy}")
    return number


def _integer(value: Any) -> int:
    if type(value) is int:
        return value
    if not (number := parse_number(value)).is_integer():
        raise ValueError(f"must be a whole number, got {shown(value)}")
    return int(number)


def _limit(value: Any) -> float:
    if isinstance(value, str | float) and value in ("unlimited", math.inf):
        return math.inf
    remedy = "write an amount above zero, or unlimited for no limit"
    try:
        limit = parse_number(value)
    except ValueError:
        raise ValueError(f"must be a number, got {shown(value)}; {remedy}") from None
    if limit <= 0:
        raise ValueError(f"must be above zero, got {shown(value)}; {remedy}")
    return limit


def _fraction(value: Any, *, ends: bool) -> float:
    number = parse_number(value)
    if 0 < number < 1 or (ends and number in (0, 1)):
        return number
    bounds = "from 0% to 100%" if ends else "strictly between 0% and 100%"
    in_points = 1 < number < 100 or (ends and number == 100)
    remedy = f"write {number:g}% or {number / 100:.12g}" if in_points else "write one such as 95%"
    raise ValueError(f"must lie {bounds}, got {shown(value)}; {remedy}")


def not_in_points(least: float, whole: str) -> BeforeValidator:
    """Takes a bare number from `least` up for a part of `whole` that lacks its per cent sign."""

    def check(value: Any) -> Any:
        if isinstance(value, int | float) and least <= value < math.inf:
            raise ValueError(f"is a part of {whole}, got {shown(value)}; write {value:g}%")
        return value

    return BeforeValidator(check)


def _date(value: Any) -> datetime.date:
    try:
        return datetime.date.fromisoformat(str(value).removesuffix(" 00:00:00"))
    except ValueError:
        raise ValueError(f"must be a date such as 2026-12-31, got {shown(value)}") from None


_SPELT = WithJsonSchema({"type": ["number", "string"]})
_READ = BeforeValidator(parse_number)

Number = Annotated[float, _READ, _SPELT]
Positive = Annotated[float, Field(gt=0), _READ, _SPELT]
NonNegative = Annotated[float, Field(ge=0), _READ, _SPELT]
Share = Annotated[
    float, Field(ge=0, le=1), BeforeValidator(lambda v: _fraction(v, ends=True)), _SPELT
]
"""From 0% to 100%, both included."""
Probability = Annotated[
    float, Field(gt=0, lt=1), BeforeValidator(lambda v: _fraction(v, ends=False)), _SPELT
]
"""Strictly between 0% and 100%."""
Limit = Annotated[float, PlainValidator(_limit), _SPELT]
"""Above zero. The word `unlimited` becomes infinity."""
Integer = Annotated[int, BeforeValidator(_integer), _SPELT]
Count = Annotated[int, Field(ge=0), BeforeValidator(_integer), _SPELT]
PositiveCount = Annotated[int, Field(ge=1), BeforeValidator(_integer), _SPELT]
Date = Annotated[datetime.date, BeforeValidator(_date)]


_NAMELESS = "unnamed "
"""Starts the name of an object that stands in place of a name, until a spec gives it one."""


@dataclass(frozen=True)
class Named(Generic[T_co]):
    """A portfolio, programme or analysis, as another part of the spec names it."""

    name: str
    value: T_co
    parameters: frozenset[str] = field(default=frozenset(), compare=False)
    """The spec's parameters that it reads, directly or not."""


@dataclass(frozen=True)
class Reference:
    """Marks a `Named` field as the name of something in one section of the spec."""

    section: str

    def __get_pydantic_core_schema__(self, source: Any, _: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.with_info_plain_validator_function(
            lambda name, info: self._resolve(name, info, source),
            metadata={"pydantic_js_functions": [lambda *_: {"type": "string"}]},
        )

    def _resolve(self, name: Any, info: ValidationInfo, source: Any) -> Named[Any]:
        if isinstance(name, Named):
            return name
        if info.context is None and isinstance(name, BaseModel | list | tuple):
            (kind,) = get_args(source) or (Any,)
            return Named(f"{_NAMELESS}{id(name)}", scope_of(info).validate(kind, name, Origin()))
        if type(name) not in (str, int) or info.context is None:
            raise ValueError(f"must be a name from {self.section}, got {shown(name)}")
        resolved = scope_of(info).refer(self.section, str(name))
        return Named(str(name), resolved.value, frozenset(resolved.parameters))


@dataclass(frozen=True)
class ByShape:
    """Marks a union of a scalar, a list and a mapping: only the one given is tried and faulted."""

    def __get_pydantic_core_schema__(
        self, source: Any, handler: GetCoreSchemaHandler
    ) -> CoreSchema:
        members = [member for member in get_args(source) if member is not type(None)]
        choices = {_shape(member): handler.generate_schema(member) for member in members}

        def choose(value: Any) -> str:
            shape = "<mapping>" if hasattr(value, "columns") else _shape(type(value))  # a DataFrame
            return shape if shape in choices else next(iter(choices))

        union = core_schema.tagged_union_schema(choices, choose)
        return core_schema.nullable_schema(union) if type(None) in get_args(source) else union


def _shape(annotation: Any) -> str:
    if get_origin(annotation) is Annotated:
        annotation = get_args(annotation)[0]
    kind = get_origin(annotation) or annotation
    if isinstance(kind, type) and issubclass(kind, BaseModel | Mapping):
        return "<mapping>"
    return "<list>" if isinstance(kind, type) and issubclass(kind, list | tuple) else "<scalar>"
