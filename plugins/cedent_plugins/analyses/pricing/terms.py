"""What a spec says of a layer's experience and of its exposure."""

import datetime
from collections.abc import Collection, Iterator
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import (
    AfterValidator,
    Field,
    PlainValidator,
    PrivateAttr,
    TypeAdapter,
    WithJsonSchema,
    field_validator,
    model_validator,
)

from cedent.errors import Fault, suggest
from cedent.fields import (
    ByShape,
    Date,
    Integer,
    NonNegative,
    Positive,
    Share,
    not_in_points,
    parse_number,
)
from cedent.kinds.method import LossMethod
from cedent.kinds.portfolio import NamedPortfolio
from cedent.kinds.treaty import NamedProgramme
from cedent.model import Model, shown
from cedent.tables import Table
from cedent_plugins._maths.discounting import Rate
from cedent_plugins._maths.triangles.terms import TailFactor
from cedent_plugins.analyses.pricing.years import in_percent
from cedent_plugins.portfolios.loss_listing import LossListing


def _inception(given: Any) -> int | datetime.date:
    if str(given).isdecimal() and len(str(given)) <= 4:
        return int(given)
    try:
        return TypeAdapter(Date).validate_python(given)
    except ValueError:
        problem = f"must be a year or a date, got {shown(given)}"
        raise ValueError(f"{problem}; write one such as 2027 or 2027-07-01") from None


def _policy_limit(given: Any) -> float | str:
    if given in ("fixed", "trended"):
        return str(given)
    try:
        if (limit := parse_number(given)) > 0:
            return limit
    except ValueError:
        pass
    raise ValueError(f"must be an amount above zero, fixed or trended, got {shown(given)}")


def _not_in_percent(factors: tuple[float, ...]) -> tuple[float, ...]:
    if problem := in_percent(np.array(factors)):
        raise ValueError(problem)
    return factors


_WORD_OR_NUMBER = WithJsonSchema({"type": ["number", "string"]})
_Error = Annotated[NonNegative, not_in_points(2, "the modelled loss")]
_Pattern = Annotated[tuple[TailFactor, ...], Field(min_length=1), AfterValidator(_not_in_percent)]


class _Basis(Model):
    """One of the two ways to rate a layer."""

    _placed_under: NamedProgramme | None = PrivateAttr(None)

    def under(self, programme: NamedProgramme) -> Self:
        """A copy that knows its analysis's programme, so that a run checks the two together."""
        copy = self.model_copy()
        copy._placed_under = programme
        return copy


class Experience(_Basis):
    """Past claims and premiums, and how to restate them as the coming year's."""

    portfolio: NamedPortfolio
    """The name of a loss_listing, with each claim from the ground up, in the money of its day."""
    years: Table
    """The columns year and premium. Every year with a premium counts, with claims or without.

    Optional columns: trend, a factor on the year's claims; on_level, a factor on its premium, or
    else rate_index or rate_change; development, its factor to ultimate; months, if the listing
    covers only so many of its twelve; and reporting_threshold.
    """
    inception: Annotated[int | datetime.date, PlainValidator(_inception), _WORD_OR_NUMBER]
    """When the coming year starts: a year such as 2027, or a date."""
    basis: Literal["losses_occurring", "risks_attaching"] = "losses_occurring"
    """Of the coming treaty. Its claims fall on average 6 or 12 months after inception."""
    first_year: Integer | None = None
    """Earlier years are left out, with their claims and their premiums."""
    last_year: Integer | None = None
    """Later years are left out too. The others keep their ages for development."""
    inflation: Rate | None = None
    """The yearly trend in the size of claims. With an index, it serves after the index ends."""
    index: Table | None = None
    """The level of claims in each year: the columns year and index."""
    rate_changes: Table | None = None
    """Dated changes in premium rates: the columns date and rate_change."""
    premium_inflation: Rate | None = None
    """The yearly rise in the premium of one and the same risk, as its insured value grows."""
    policy_limit: Annotated[
        float | Literal["fixed", "trended"] | None, PlainValidator(_policy_limit), _WORD_OR_NUMBER
    ] = None
    """An amount that caps trended claims; or whether listed sums insured are fixed or trended."""
    reporting_threshold: Positive | None = None
    """The size from which claims were listed, in the money of their day."""
    development: Annotated[_Pattern | dict[str, _Pattern] | None, ByShape()] = None
    """Factors to ultimate of a layer's losses, the latest year's first: one list, or by layer."""
    projection: Literal["chain_ladder", "cape_cod"] = "chain_ladder"
    """Whether each year weighs by its whole premium, or by the part of it that has developed."""

    @field_validator("portfolio")
    @classmethod
    def _is_a_listing(cls, portfolio: NamedPortfolio) -> NamedPortfolio:
        if not isinstance(portfolio.value, LossListing):
            problem = f"{portfolio.name} ({portfolio.value.type_name}) is not a loss_listing"
            raise ValueError(f"{problem}; name one, or give this portfolio under exposure")
        return portfolio

    @property
    def listing(self) -> LossListing:
        assert isinstance(self.portfolio.value, LossListing)
        return self.portfolio.value


class Exposure(_Basis):
    """A model of the coming year: a portfolio and a method, or rates from elsewhere."""

    portfolio: NamedPortfolio | None = None
    """The name of any portfolio, such as a risk profile."""
    method: LossMethod | None = None
    """How its losses are computed."""
    rates: dict[str, Annotated[Share, Field(gt=0)]] | None = None
    """In place of those: each layer's expected loss, as a rate on its subject premium."""
    error: Annotated[_Error | dict[str, _Error] | None, ByShape()] = None
    """How far the model may be out, such as 30%: one standard error, for all layers or by layer."""

    @model_validator(mode="after")
    def _modelled_or_given(self) -> Self:
        self.one_of(["portfolio", "method"], ["rates"])
        return self


def of_layer(given: Any, layer: str) -> Any:
    """A term that is given for all layers, or for some by name."""
    return given.get(layer) if isinstance(given, dict) else given


def by_layer_faults(
    owner: Model, key: str, layers: Collection[str], *, all_needed: bool = False
) -> Iterator[Fault]:
    if not isinstance(given := getattr(owner, key), dict):
        return
    for name in (unknown := [name for name in given if name not in layers]):
        yield owner.fault(f"there is no layer named {name}; {suggest(name, layers)}", key, name)
    for name in layers if all_needed and not unknown else ():
        if name not in given:
            yield owner.fault(f"has nothing for the layer {name}; add it", key)
