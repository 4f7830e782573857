"""The two analyses: a rating from experience, and a quote."""

import math
from collections.abc import Iterator, Sequence
from typing import Self

import numpy as np
from pydantic import model_validator

from cedent.charts import Chart
from cedent.context import Context
from cedent.engine.cession import Cession
from cedent.errors import Fault, SpecError, listed, refuse
from cedent.fields import Share
from cedent.kinds.analysis import Findings, Row
from cedent.kinds.premium_principle import PremiumPrinciple
from cedent.outcomes.estimate import Estimate
from cedent.outcomes.history import History
from cedent_plugins.analyses._sweep_charts import charts_by_parameter
from cedent_plugins.analyses.pricing import report, sheets
from cedent_plugins.analyses.pricing.blend import Rated
from cedent_plugins.analyses.pricing.costs import loading_share
from cedent_plugins.analyses.pricing.price import Price
from cedent_plugins.analyses.pricing.rating import Rating
from cedent_plugins.analyses.pricing.terms import Experience, of_layer


class ExperienceRating(Rating):
    """Each layer's burning cost, from past years restated as if they were the coming one.

    Claims are trended, put through the programme and developed; premiums are brought on level.
    The table layers has each rate, with its sampling error and the claims that it rests on, beside
    any exposure rate and their blend. The tables years and burning_cost show the years one by one,
    and as_if_claims the claims.

    Example:
        type: experience_rating
        programme: working
        subject_premium: 25m
        experience:
          portfolio: history
          years:
            - {year: 2023, premium: 20m, on_level: 1.12}
            - {year: 2024, premium: 22m, on_level: 1.07}
            - {year: 2025, premium: 24m, on_level: 1.02}
          first_year: 2023
          inception: 2027
          inflation: 4%
          development: [1.3, 1.1, 1.02]
    """

    experience: Experience
    """Past claims and premiums, and how to restate them."""

    def run(self, context: Context) -> Findings:
        layers, found = self.rate(context)
        report.add_rating(found, layers, self._past)
        if self.exposure and (apart := [each.name for each in layers if not each.blended]):
            found.notes.append(
                f"there is no blend for {listed(apart)}; give credibility, or the exposure's error"
            )
        return found

    def sweep_charts(self, tables: dict[str, list[Row]], swept: Sequence[str]) -> dict[str, Chart]:
        rows = tables["layers"]
        return charts_by_parameter(rows, swept, "experience_loss", "experience loss", ["layer"])


class Quote(Rating):
    """A sheet for each layer, from its expected loss to its technical premium.

    The loss comes from experience, from exposure, or from a blend of the two, as in
    experience_rating. The technical premium is the initial premium which, with the reinstatement
    premium that it brings, meets that loss, its loading, brokerage and expenses. A layer's own
    premium is taken as quoted, and gets its loss ratio and margin.

    Example:
        type: quote
        programme: working
        exposure: {portfolio: property, method: {type: fft}}
        loading: {type: standard_deviation_principle, loading: 10%}
        brokerage: 10%
        expenses: 5%
    """

    loading: PremiumPrinciple | None = None
    """What is charged for risk. A layer whose own premium is a principle is loaded by that."""
    brokerage: Share = 0.0
    """As a share of the premium."""
    reinstatement_brokerage: Share | None = None
    """As a share of reinstatement premiums; by default the same as brokerage."""
    expenses: Share = 0.0
    """The reinsurer's own, as a share of the premium, reinstatements included."""

    @model_validator(mode="after")
    def _can_be_quoted(self) -> Self:
        refuse(self._quote_faults())
        return self

    def _quote_faults(self) -> Iterator[Fault]:
        for key in ("brokerage", "reinstatement_brokerage"):
            if (share := getattr(self, key)) is not None and share + self.expenses >= 1:
                problem = f"with expenses it takes {share + self.expenses:.0%} of the premium"
                yield self.fault(f"{problem}, and leaves nothing for claims; lower one", key)
        if self.free_cover == "exposure" or (self.exposure and self.exposure.rates):
            why = "free_cover: exposure" if self.free_cover == "exposure" else "a given rate"
            remedy = "blend with an exposure portfolio as it is, or give a flat premium"
            for each in (each for each in self._layers if each.swing):
                problem = f"a swing rate depends on each year's loss, and {why} gives only a mean"
                yield each.treaty.fault(f"{problem}; {remedy}", "premium")
        unweighed = [
            each.name
            for each in self._layers
            if of_layer(self.credibility, each.name) is None is self._model_error(each.name)
        ]
        if self.experience and self.exposure and unweighed:
            yield self.fault(
                f"nothing weighs experience against exposure for {listed(unweighed)}; give "
                "credibility, or the exposure's error, such as error: 30%"
            )

    def loading_of(self, layer: Cession) -> PremiumPrinciple | None:
        own = layer.treaty.premium
        return own if isinstance(own, PremiumPrinciple) else self.loading

    def run(self, context: Context) -> Findings:
        layers, found = self.rate(context)
        quotes = [(layer, self._price(layer, found)) for layer in layers]
        sheets.add_sheets(found, quotes)
        report.add_rating(found, layers, self._past)
        found.summary = sheets.summary(quotes)
        return found

    def sweep_charts(self, tables: dict[str, list[Row]], swept: Sequence[str]) -> dict[str, Chart]:
        rows = tables["quotes"]
        return charts_by_parameter(rows, swept, "technical_premium", "technical premium", ["layer"])

    def _price(self, layer: Rated, found: Findings) -> Price:
        costs, treaty = layer.blended, layer.cession.treaty
        assert costs
        loading = self._loading(layer, costs.worth, found)
        if math.isinf(costs.loss.value + loading.value):
            problem = f"{layer.name} has an infinite price, since the model's tail is so heavy"
            raise SpecError(treaty.fault(f"{problem}; give it a limit, or cap the claims"))
        again = self.reinstatement_brokerage
        again = self.brokerage if again is None else again
        price = Price(costs, loading, self.brokerage, again, self.expenses)
        if price.kept.value <= 0:
            problem = "with brokerage and expenses it leaves nothing for claims; lower one"
            raise SpecError(treaty.fault(problem, "commission"))
        if treaty.loss_corridor or any(each.type_name != "flat" for each in treaty.commissions):
            found.notes.append(
                f"the terms of {layer.name} that go by its loss ratio are settled on its own "
                "premium, so its technical premium is approximate if the two are far apart"
            )
        return price

    def _loading(self, layer: Rated, loss: Estimate, found: Findings) -> Estimate:
        """The same share of the blended loss as the principle adds to the modelled one."""
        if (principle := self.loading_of(layer.cession)) is None:
            found.notes.append("there is no loading, so a technical premium only breaks even")
            return Estimate(0.0)
        if principle is layer.cession.treaty.premium:
            found.notes.append(f"{layer.name} is loaded by its own premium principle")
        share = layer.model.loading if layer.model else None
        if not share and layer.burn and (share := loading_share(layer.burn.recoveries, principle)):
            found.notes.append(f"the loading of {layer.name} rests on the spread of its past years")
        if share is not None:
            return loss * share
        loading = principle.evaluate(History(np.array([loss.value]))).value - loss.value
        if loss.value and (not loading or layer.cession.charges_for_reinstatements):
            found.warnings.append(
                f"{layer.name} has only a given rate and no past loss, so its price allows for no "
                "spread, reinstatements or discount; rate it from an exposure portfolio"
            )
        return Estimate(loading)
