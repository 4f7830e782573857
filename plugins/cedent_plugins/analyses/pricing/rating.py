"""The half of a quote that finds each layer's expected loss."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Literal, Self, TypeVar

from pydantic import ValidationInfo, field_validator, model_validator

from cedent.context import Context
from cedent.engine.cession import Cession
from cedent.engine.placement import Placement, unmet_needs
from cedent.errors import Fault, SpecError, listed, refuse
from cedent.fields import ByShape, Positive, Share
from cedent.kinds.analysis import Analysis, Findings, written
from cedent.kinds.premium_principle import PremiumPrinciple
from cedent.kinds.treaty import NamedProgramme
from cedent.model import derived, scope_of
from cedent.outcomes.estimate import Estimate
from cedent_plugins.analyses.pricing import remarks
from cedent_plugins.analyses.pricing.blend import Rated
from cedent_plugins.analyses.pricing.burning import Burn, burns, is_layer
from cedent_plugins.analyses.pricing.costs import Costs
from cedent_plugins.analyses.pricing.levels import times_of
from cedent_plugins.analyses.pricing.modelled import LayerModel, Modelled
from cedent_plugins.analyses.pricing.restating import Restated
from cedent_plugins.analyses.pricing.terms import Experience, Exposure, by_layer_faults, of_layer

_Basis = TypeVar("_Basis", Experience, Exposure)
_NEAR_THE_END = 10 / 12
_MOST_SCALING, _MOST_SCALING_OF_ANNUAL_TERMS = 2, 1.15


class Rating(Analysis):
    """Subclasses report on what `rate` gives."""

    programme: NamedProgramme
    """The name of a programme. Its layers are rated; its proportional treaties only inure."""
    subject_premium: Positive | None = None
    """The coming year's gross premium; by default that in years, the model's or the listing's."""
    experience: Experience | None = None
    """Past claims and premiums, and how to restate them."""
    exposure: Exposure | None = None
    """A model of the coming year."""
    credibility: Annotated[Share | dict[str, Share] | None, ByShape()] = None
    """The experience's weight, for all layers or by layer; or the exposure's error sets it."""
    free_cover: Literal["exposure", "accepted"] | None = None
    """Cover that no past claim has reached takes the exposure rate, or is accepted as it is."""

    @field_validator("experience", "exposure")
    @classmethod
    def _under_the_programme(cls, basis: _Basis | None, info: ValidationInfo) -> _Basis | None:
        programme = info.data.get("programme")
        return basis.under(programme) if basis and programme else basis

    @model_validator(mode="after")
    def _can_be_rated(self) -> Self:
        refuse(self._idle_keys())
        _ = self._model
        if self.experience and self._past:
            known = self.experience.listing.model_copy(update={"premium": self._premium})
            refuse(
                unmet_needs(replace(self.experience.portfolio, value=known), self.programme.value)
            )
            if self._past.allows_for_part_years:
                scope_of(self)._withdraw(lambda text: "the claims run only from" in text)
        refuse(self._layer_faults())
        _ = self._burns
        return self

    def _idle_keys(self) -> Iterator[Fault]:
        if not self.experience and not (self.exposure and self.exposure.portfolio):
            yield self.fault("needs experience, or an exposure with a portfolio; give one or both")
        elif self.credibility is not None and not (self.experience and self.exposure):
            problem = "weighs experience against exposure; give both, or remove this"
            yield self.fault(problem, "credibility")
        elif self.free_cover and not self.experience:
            yield self.fault("concerns the experience; give one, or remove this", "free_cover")
        elif self.free_cover == "exposure" and not (self.exposure and self.exposure.portfolio):
            yield self.fault("needs an exposure with a portfolio; give one", "free_cover")

    def _layer_faults(self) -> Iterator[Fault]:
        if not (names := [each.name for each in self._layers]):
            problem = f"{self.programme.name} has no layer to rate"
            yield self.fault(f"{problem}; for proportional treaties use losses", "programme")
            return
        for cession in self._layers:
            if not cession.treaty.placed():
                yield cession.treaty.fault("none of it is placed; give a share, or remove it")
        yield from by_layer_faults(self, "credibility", names)
        if self.experience:
            yield from by_layer_faults(self.experience, "development", names, all_needed=True)
        if self.exposure:
            yield from by_layer_faults(self.exposure, "rates", names, all_needed=True)
            yield from by_layer_faults(self.exposure, "error", names)

    @derived
    def _past(self) -> Restated | None:
        return Restated(self.experience) if self.experience else None

    @derived
    def _model(self) -> LayerModel | None:
        if not (self.exposure and self.exposure.portfolio and self.exposure.method):
            return None
        return LayerModel(
            portfolio=self.exposure.portfolio,
            programmes=(self.programme,),
            method=self.exposure.method,
        )

    @property
    def _model_premium(self) -> float | None:
        return self._model.portfolio.value.exposure().total_premium if self._model else None

    @derived
    def _premium(self) -> float | None:
        past = self._past
        premium = self.subject_premium or (past and past.coming_premium) or self._model_premium
        if past and not (premium := premium or past.terms.listing.premium):
            raise SpecError(self.fault("needs the coming year's premium; give subject_premium"))
        return premium or None

    @derived
    def _placement(self) -> Placement:
        """On the coming year's book. A model may know premiums by band, as a listing does not."""
        if self._model and (own := self._model_premium) and self._premium:
            book = self._model.portfolio.value.exposure()
            assert book.premium is not None
            book = replace(book, premium=book.premium * (self._premium / own))
        else:
            basis = self.experience or self._model
            assert basis
            book = replace(basis.portfolio.value.exposure(), premium=self._premium)
        return Placement(self.programme.value, book)

    @property
    def _layers(self) -> list[Cession]:
        return list(filter(is_layer, self._placement.cessions))

    @derived
    def _burns(self) -> dict[str, Burn]:
        if not (self._past and self._premium):
            return {}
        found = burns(self._past, self.programme.value, self._premium)
        return {each.cession.name: each for each in found}

    def loading_of(self, layer: Cession) -> PremiumPrinciple | None:
        return None

    def rate(self, context: Context) -> tuple[list[Rated], Findings]:
        """The layers, and what must be said of them."""
        found, past = Findings({}), self._past
        models = self._modelled(found, context)
        layers = []
        for cession in self._layers:
            name, subject = cession.name, cession.exposure.total_premium
            if subject is None and (subject := self._premium):
                found.notes.append(
                    f"the rates of {name} are on the gross premium, since what earlier treaties "
                    "leave of it is not known"
                )
            if subject and self.exposure and self.exposure.rates:
                loss = self.exposure.rates[name] * subject * cession.treaty.placed()
                models[name] = Modelled(Costs(Estimate(loss)))
            weights = of_layer(self.credibility, name), self._model_error(name)
            rated = self._burns.get(name), models.get(name), *weights, self.free_cover == "exposure"
            layers.append(Rated(cession, subject, *rated))
        if past and self._premium:
            found.notes += [*past.notes, *self._assumptions(past, layers)]
            found.warnings += remarks.doubts_of_history(
                past, self._premium, [*self._burns.values()]
            )
            found.warnings += remarks.threshold_doubts(past, self._placement.cessions, layers)
        found.warnings += self._unlike_expenses()
        if shares := [each.name for each in self._placement.cessions if not is_layer(each)]:
            found.notes.append(f"proportional treaties inure, but are not rated: {listed(shares)}")
        for layer in layers:
            said = remarks.remarks_on_layer(layer, past, self.free_cover == "accepted")
            found.warnings += said.warnings
            found.notes += said.notes
        return layers, found

    def _unlike_expenses(self) -> Iterator[str]:
        books = [each.portfolio for each in (self.experience, self._model) if each]
        having = [each.name for each in books if "claims expenses" in each.value.features()]
        if having and len(having) < len(books):
            yield (
                f"of the two portfolios only {having[0]} has claims expenses, so the experience "
                "and the exposure rate are not alike; give them to both"
            )

    def _model_error(self, layer: str) -> float | None:
        return of_layer(self.exposure.error, layer) if self.exposure else None

    def _assumptions(self, past: Restated, layers: list[Rated]) -> Iterator[str]:
        assert self._premium
        yield f"each year is scaled to a premium of {written(self._premium, 'amount')}"
        if all((each.development == 1).all() for each in self._burns.values()):
            yield "past losses are taken to be fully developed"
        if (dates := past.period.dates) is not None and past.years[-1] == past.period.last:
            last = dates.max(keepdims=True).astype("datetime64[s]")
            if past.part[-1] == 1 and times_of(last, past.period.month)[0] % 1 < _NEAR_THE_END:
                yield (
                    f"{past.years[-1]} counts as a whole year, and its last claim is on "
                    f"{last[0].astype('datetime64[D]')}; if the listing stops early, give months"
                )
        if not past.thresholds.any():
            yield "every claim is taken to be listed, since there is no reporting_threshold"
        if any(each.credibility is not None and each.given is None for each in layers):
            yield (
                "credibility is estimated as the weight of least variance (Clark, 2011), from the "
                "exposure's error and the sampling variance of the experience"
            )

    def _modelled(self, found: Findings, context: Context) -> dict[str, Modelled]:
        if self._model is None:
            return {}
        past, loadings = self._past, {each.name: self.loading_of(each) for each in self._layers}
        depths = {
            name: past and remarks.free_depth(past, each) for name, each in self._burns.items()
        }
        deepest = {name: depth for name, depth in depths.items() if depth}
        model = self._model.model_copy(update={"loadings": loadings, "deepest": deepest})
        models, said = model.rate(replace(context, keep_years=False))
        found.warnings += said.warnings
        found.notes += said.notes
        own, premium = self._model_premium, self._premium
        if not (own and premium) or abs(premium / own - 1) < 1e-9:
            return models
        scale = premium / own
        bends = any(each.shown.acts_on_totals for each in self._layers)
        most = _MOST_SCALING_OF_ANNUAL_TERMS if bends else _MOST_SCALING
        text = (
            f"the portfolio {model.portfolio.name} has a premium of {written(own, 'amount')}, so "
            f"its losses are scaled by {scale:.3g} to the coming year's"
        )
        if 1 / most <= scale <= most:
            found.notes.append(text)
        else:
            why = "annual terms do not scale so" if bends else "that is a long way"
            found.warnings.append(
                f"{text}; {why}: check the units, or bring the portfolio up to date"
            )
        return {
            name: replace(
                each, costs=each.costs.grown(scale), variance=(each.variance or 0) * scale
            )
            for name, each in models.items()
        }
