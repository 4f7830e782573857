"""The classic price of a life catastrophe cover (Strickler 1960)."""

import math
from collections.abc import Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from cedent.arrays import Array
from cedent.charts import Chart
from cedent.context import Context
from cedent.errors import SpecError
from cedent.fields import Limit, NonNegative, Positive, PositiveCount
from cedent.kinds.analysis import Analysis, Findings, Heading, Row, Summary
from cedent_plugins._maths.families import special
from cedent_plugins.analyses._answers import amount, declared, key_figures
from cedent_plugins.analyses._sweep_charts import charts_by_parameter

_MILLION = 1e6
_HEADINGS = {"premium.*": Heading("Premium"), **declared("percent", "rate_on_line")}


class Strickler(Analysis):
    """Strickler's premium for a catastrophe cover, from his curve of accident deaths.

    Amounts are in mean sums at risk. Each year, 8 · 100^(1/n) · n^(-1/3) people in a million die in
    accidents that kill n or more, and each claim is exponential. The figures are exact sums.

    Example:
        {type: strickler, minimum_claims: 3, retention: 5, insured_lives: 10_000, loading: 50%}
    """

    minimum_claims: PositiveCount = 1
    """An accident with fewer deaths recovers nothing."""
    retention: Annotated[NonNegative, Field(le=1e12)]
    """What the insurer keeps of each accident."""
    limit: Limit = math.inf
    """The most that the cover pays for one accident."""
    insured_lives: Positive
    """The size of the book. The larger, the smaller the loading on each life."""
    loading: NonNegative = 0.0
    """The multiple of the annual standard deviation that is added to the mean."""
    largest_accident: Annotated[PositiveCount, Field(le=1_000_000)] = 1500
    """The most deaths in one accident."""

    @model_validator(mode="after")
    def _can_pay(self) -> Self:
        if self.minimum_claims > self.largest_accident:
            problem = (
                f"is {self.minimum_claims}, but no accident kills more than "
                f"{self.largest_accident}; lower it, or raise largest_accident"
            )
            raise SpecError(self.fault(problem, "minimum_claims"))
        return self

    def run(self, context: Context) -> Findings:
        deaths = np.arange(1.0, self.largest_accident + 1)
        frequency = (_death_rate(deaths) - _death_rate(deaths + 1)) / deaths
        chances = np.where(deaths >= self.minimum_claims, frequency / frequency.sum(), 0)
        mean, square = (math.fsum(chances * moment) for moment in self._payment(deaths))
        deviation = math.sqrt(max(square - mean**2, 0))
        accidents = self.insured_lives * math.fsum(frequency) / _MILLION
        price = accidents * mean + self.loading * deviation * math.sqrt(accidents)
        row = {
            "mean_per_accident": mean,
            "deviation_per_accident": deviation,
            "accidents_per_year": accidents,
            "expected_loss": accidents * mean,
            "price": price,
            "rate_per_million": price / self.insured_lives * _MILLION,
            "rate_on_line": price / self.limit if self.limit < math.inf else None,
        }
        text = (
            f"Strickler's premium is {amount(price)} mean sums at risk, for an expected loss of "
            f"{amount(accidents * mean)}."
        )
        figures = key_figures(
            ("Rate per million", row["rate_per_million"], "number"),
            ("Premium", price, "amount"),
            ("Rate on line", row["rate_on_line"], "percent"),
        )
        return Findings({"premium": [row]}, summary=Summary(text, figures), columns=_HEADINGS)

    def _payment(self, deaths: Array) -> tuple[Array, Array]:
        """The mean and the mean square of what an accident with that many deaths recovers."""
        mean, square = _excess(deaths, self.retention)
        if self.limit > 1e12:
            return mean, square
        above, above_square = _excess(deaths, self.retention + self.limit)
        return np.maximum(mean - above, 0), square - above_square - 2 * self.limit * above

    def sweep_charts(self, tables: dict[str, list[Row]], swept: Sequence[str]) -> dict[str, Chart]:
        rows = tables["premium"]
        return charts_by_parameter(rows, swept, "rate_per_million", "rate per million", [])


def _death_rate(deaths: Array) -> Array:
    return 8 * 100 ** (1 / deaths) * deaths ** (-1 / 3)


def _excess(n: Array, point: float) -> tuple[Array, Array]:
    """The first two moments of the part of a Gamma(n, 1) variable above a point."""
    chance, first, second = (special().gammaincc(n + order, point) for order in range(3))
    first, second = n * first, n * (n + 1) * second
    return first - point * chance, second - 2 * point * first + point**2 * chance
