"""The bands of a fitted profile, and how each candidate fared in them."""

from typing import Self

import numpy as np
from pydantic import model_validator

from cedent.context import Context
from cedent.errors import SpecError
from cedent.fields import Count
from cedent.kinds.analysis import Analysis, Findings
from cedent.kinds.portfolio import NamedPortfolio
from cedent_plugins._maths.fitting.goodness import Simulations, goodness_of_fit
from cedent_plugins._maths.fitting.maximum import Failure, Maximum
from cedent_plugins.analyses.fit import answer, charts, tables
from cedent_plugins.portfolios._fitted_bands import Band
from cedent_plugins.portfolios.fitted_profile import FittedProfile


class BandFits(Analysis):
    """What a fitted_profile made of its listings: the bands, and the fits in each.

    The table bands sets each band's observed yearly loss beside the one that the model expects.

    Example:
        {type: band_fits, portfolio: listed}
    """

    portfolio: NamedPortfolio
    """The name of a fitted_profile."""
    simulations: Simulations = 0
    """Bootstrap samples behind each p-value. With 0 there are no p-values."""
    seed: Count = 0
    """With the candidate's name, it fixes those samples."""

    @model_validator(mode="after")
    def _has_fits(self) -> Self:
        if not isinstance(book := self.portfolio.value, FittedProfile):
            problem = f"{self.portfolio.name} is of type {book.type_name}; name a fitted_profile"
            raise SpecError(self.fault(problem, "portfolio"))
        return self

    def run(self, context: Context) -> Findings:
        book = self.portfolio.value
        assert isinstance(book, FittedProfile)
        found = Findings({"bands": [], "ranking": [], "parameters": [], "failures": []})
        for number, band in enumerate(book.cut_bands, 1):
            row, used = book.row_of(band), book.fit_of(band)
            expected = book.expected_loss_of(band)
            found.tables["bands"].append(
                {"band": band.label, "claims": len(band.losses), **row}
                | {"severity": used and used.candidate.name}
                | {"observed_loss": band.losses.sum() / book.period, "expected_loss": expected}
            )
            with np.errstate(all="ignore"):
                self._report(band, number, found, context)
        found.summary, found.columns = answer.of_bands(found), answer.HEADINGS
        return found

    def _report(self, band: Band, number: int, found: Findings, context: Context) -> None:
        place = {"band": band.label}
        fits = [fit for fit in band.fits.values() if isinstance(fit, Maximum)]
        fits.sort(key=lambda fit: fit.aic)
        for rank, fit in enumerate(fits, 1):
            scores = tables.scores(fit) | goodness_of_fit(fit, self.simulations, self.seed, context)
            found.tables["ranking"].append(
                {**place, "candidate": fit.candidate.name, "rank": rank, **scores}
            )
            found.tables["parameters"] += [place | row for row in tables.parameters(fit)]
        for name, failure in band.fits.items():
            if isinstance(failure, Failure):
                found.tables["failures"].append(
                    place | {"candidate": name, "reason": failure.reason}
                )
        if fits:
            chart = charts.survival(fits[0].observations, fits, context.currency)
            found.charts[f"survival_{number}"] = chart.at(f"band {band.label}")
