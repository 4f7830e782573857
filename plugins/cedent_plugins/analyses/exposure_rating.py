"""The expected loss of each treaty on a profile, in closed form."""

from collections.abc import Iterator
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from cedent.arrays import Array, Integers
from cedent.context import Context
from cedent.engine.placement import unmet_needs
from cedent.errors import Fault, SpecError, listed, refuse
from cedent.kinds.analysis import Analysis, Findings, Heading, KeyFigure, Row, Summary
from cedent.kinds.portfolio import NamedPortfolio, Portfolio
from cedent.kinds.treaty import NamedProgramme, Programme
from cedent.model import derived
from cedent_plugins.analyses._exposure_rates import Rating, for_losses_alone
from cedent_plugins.portfolios._bands import Bands
from cedent_plugins.portfolios.fitted_profile import FittedProfile
from cedent_plugins.portfolios.risk_profile import RiskProfile
from cedent_plugins.portfolios.with_claims_expenses import WithClaimsExpenses

_MOST_ROWS = 50
"""A longer profile is shown by ranges of sum insured."""
_RANGES = np.append(0, np.outer(10.0 ** np.arange(-2, 20), [1, 2, 5]))
_HEADINGS = {
    "expected_loss": Heading("Expected loss", "amount"),
    "before_annual_terms": Heading("Loss before annual terms", "amount"),
    "subject_premium": Heading("Subject premium", "amount"),
    "rate": Heading("Exposure rate", "percent"),
    "sum_insured": Heading("Sum insured", "amount"),
    "gross_loss": Heading("Gross loss", "amount"),
}


class ExposureRating(Analysis):
    """Each treaty's expected loss on a profile of any length, exactly and with no simulation.

    The table treaties gives it as an amount and as a rate on the premium that the treaty sees. The
    table bands shows which risks it comes from. Annual terms, such as limited reinstatements, need
    the whole distribution of a year, so a treaty that has them gets only its loss before them.

    Example:
        {type: exposure_rating, portfolio: listed, programmes: [working]}
    """

    portfolio: NamedPortfolio
    """The name of a risk_profile or a fitted_profile, or of one with_claims_expenses."""
    programmes: Annotated[tuple[NamedProgramme, ...], Field(min_length=1)]
    """The names of the programmes to rate, each on its own."""

    @model_validator(mode="after")
    def _can_be_rated(self) -> Self:
        if not isinstance(book := self._profile, RiskProfile | FittedProfile):
            problem = f"{self.portfolio.name} is of type {book.type_name}, and is no profile"
            remedy = "name a risk_profile or a fitted_profile, or use the analysis losses"
            raise SpecError(self.fault(f"{problem}; {remedy}", "portfolio"))
        refuse(f for each in self._programmes.values() for f in unmet_needs(self.portfolio, each))
        refuse(self._obstacles())
        return self

    def _obstacles(self) -> Iterator[Fault]:
        for rating in self._ratings.values():
            for cession, why in rating.obstacles():
                yield cession.treaty.fault(
                    f"exposure_rating cannot treat {cession.name}: it {why}; use the analysis "
                    "losses"
                )

    @property
    def _profile(self) -> Portfolio:
        book = self.portfolio.value
        return book.portfolio.value if isinstance(book, WithClaimsExpenses) else book

    @derived
    def _programmes(self) -> dict[str, Programme]:
        return {each.name: tuple(map(for_losses_alone, each.value)) for each in self.programmes}

    @property
    def _bands(self) -> Bands:
        book = self._profile
        assert isinstance(book, RiskProfile | FittedProfile)
        return (book if isinstance(book, RiskProfile) else book.profile).bands

    @derived
    def _ratings(self) -> dict[str, Rating]:
        share = self.portfolio.value.exposure().expense_share
        return {name: Rating(each, self._bands, share) for name, each in self._programmes.items()}

    def run(self, context: Context) -> Findings:
        found, unknown = Findings({"treaties": [], "bands": []}), []
        group, labels = _groups(self._bands)
        for name, rating in self._ratings.items():
            gross, *ceded = rating.losses(group, len(labels))
            for cession, losses in zip(rating.placement.cessions, ceded, strict=True):
                keys = {"programme": name, "treaty": cession.name}
                total, premium = float(losses.sum()), cession.exposure.total_premium
                is_final = rating.slopes[cession].straight
                unknown += [] if is_final else [cession.name]
                found.tables["treaties"].append(
                    keys
                    | {"expected_loss": total if is_final else None, "before_annual_terms": total}
                    | {"subject_premium": premium, "rate": total / premium if premium else None}
                )
                found.tables["bands"] += [
                    keys | label | {"gross_loss": whole, "before_annual_terms": part}
                    for label, whole, part in zip(
                        labels, gross.tolist(), losses.tolist(), strict=True
                    )
                    if label
                ]
        if unknown:
            found.notes.append(
                f"the annual terms of {listed(dict.fromkeys(unknown), 5)} are not in the rate, and "
                "expected_loss is blank; the analysis losses gives it after them"
            )
        written = (
            part for each in self.programmes for whole in each.value for part in whole.parts()
        )
        if any(each._placed_clauses().discounted for each in written):
            found.notes.append("these losses are not discounted; losses and quote discount them")
        found.summary, found.columns = _summary(found.tables["treaties"]), _HEADINGS
        return found


def _summary(rows: list[Row]) -> Summary:
    figures = [
        KeyFigure(
            f"Loss to {row['treaty']} of {row['programme']}", row["before_annual_terms"], "amount"
        )
        for row in rows[:4]
    ]
    if not figures:
        return Summary("There is no treaty to rate.")
    first = rows[0]
    text = f"By its exposure, {first['treaty']} of {first['programme']} costs {figures[0]} a year"
    if first["rate"] is not None:
        text += f", or {KeyFigure('Rate', first['rate'], 'percent')} of its subject premium"
    return Summary(
        text + ", before its annual terms" * (first["expected_loss"] is None) + ".", figures
    )


def _groups(bands: Bands) -> tuple[Integers, list[Row]]:
    """The group of each of the profile's rows, and each group's label. An empty one has none."""
    sums, count = bands.exposure.sum_insured, len(bands.policies)
    if count <= _MOST_ROWS:
        sizes: list[float | None] = [None] * count if sums is None else sums.tolist()
        labels = [{"band": f"row {i + 1}", "sum_insured": size} for i, size in enumerate(sizes)]
        return np.arange(count), labels
    if sums is None:
        return np.zeros(count, dtype=np.int64), [{"band": "all"}]
    edges: Array = _RANGES[: np.searchsorted(_RANGES, sums.max()) + 1]
    group = np.searchsorted(edges[1:-1], sums)
    return group, [
        {"band": f"{edges[i]:,.15g} to {edges[i + 1]:,.15g}"} if rows else {}
        for i, rows in enumerate(np.bincount(group))
    ]
