"""A rulebook's file, as it is written."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ValidatorFunctionWrapHandler, WrapValidator, model_validator

from cedent.fields import Number
from cedent.model import Model
from cedent.rulebooks._inputs import DeclaredInput
from cedent.rulebooks._rules import Grade


class Link(Model):
    """A shipped rulebook, or one in a file."""

    name: str | None = None
    """The name of a shipped rulebook; `cedent test` lists them."""
    file: str | None = None
    """The path of a rulebook, relative to this file."""

    @model_validator(mode="after")
    def _check_link(self) -> Self:
        self.one_of(["name"], ["file"])
        return self


def _as_written(data: Any, handler: ValidatorFunctionWrapHandler) -> Any:
    """Checked, but kept with the line of each key."""
    handler(data)
    return data


class Version(Model):
    """What applies from one date."""

    value: Any = None
    changes: Annotated[dict[str, Any], WrapValidator(_as_written)] | None = None
    """Entries of a lookup table or a matrix that differ from the value before."""
    source: str | None = None
    grade: Grade | None = None


class Definition(Version):
    values: dict[str, Any] | None = None
    """By the date from which each applies."""
    description: str | None = None

    @model_validator(mode="after")
    def _check_values(self) -> Self:
        self.one_of(["value"], ["values"], ["changes"])
        if self.values == {}:
            raise ValueError("values is empty; give a date and its value, such as {2016-01-01: 3}")
        return self


class WrittenConstant(Definition):
    type: Literal["number", "lookup", "bands", "points", "correlation"] | None = None
    includes: Literal["lower", "upper"] | None = None
    """Which of its two ends each band includes; by default the lower."""


class WrittenFormula(Definition):
    parts: tuple[str, ...] = ()
    """The charges that it joins. What it saves on their sum is shown as diversification."""
    minimum: Number | None = None
    """The least figure that it may give, or that may replace it."""
    maximum: Number | None = None
    """The greatest such figure."""


class TemplateRow(Model):
    item: str
    """What the template calls it."""
    value: Any
    """A formula."""
    grade: Grade | None = None
    """How firm its code is, if not as the template's."""


class Template(Model):
    """A supervisor's form, such as S.25.01."""

    source: str | None = None
    grade: Grade | None = None
    rows: dict[str, TemplateRow]
    """By their codes. A column's code may follow a row's, after a space."""


def _in_full(data: Any) -> Any:
    """A bare number or formula is short for `{value: ...}`."""
    if not isinstance(data, dict):
        return {"value": data}
    if any(value is None and ")" in key for key, value in data.items()):
        raise ValueError('a comma within {braces} cuts the formula short; put it in "quotes"')
    return data


class Body(Model):
    amends: Link | None = None
    modules: dict[str, Link] = {}
    inputs: dict[str, DeclaredInput] = {}
    constants: dict[str, Annotated[WrittenConstant, BeforeValidator(_in_full)]] = {}
    formulas: dict[str, Annotated[WrittenFormula, BeforeValidator(_in_full)]] = {}
    capital: str | None = None
    """The formula that gives required capital."""
    percentages: tuple[str, ...] = ()
    """The formulas, inputs and constants that reports show in percent, such as a solvency ratio."""
    templates: dict[str, Template] = {}
    examples: list[Any] = []


class Document(Model):
    cedent: int
    """The format version: write `cedent: 1`."""
    title: str | None = None
    rulebook: Body
    """Its inputs, constants, formulas and examples."""
