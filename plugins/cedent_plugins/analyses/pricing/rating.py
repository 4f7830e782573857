"""The half of a quote that finds each layer's expected loss."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Annotated, Literal, Self, TypeVar

from pydantic import ValidationError, ValidationInfo, field_validator, model_validator

from cedent.context import Context
from cedent.engine.cession import Cession
from cedent.engine.losses import Exposure as Book
from cedent.engine.placement import Placement, unmet_needs
from cedent.errors import Fault, SpecError, listed, refuse
from cedent.fields import ByShape, Named, Positive, Share
from cedent.kinds.analysis import Analysis, Findings, written
from cedent.kinds.portfolio import Portfolio
from cedent.kinds.premium_principle import PremiumPrinciple
from cedent.kinds.treaty import NamedProgramme, Programme, ProportionalTreaty
from cedent.model import derived, scope_of
from cedent.outcomes.estimate import Estimate
from cedent_plugins._maths.period import PartYears
from cedent_plugins.analyses.pricing import remarks
from cedent_plugins.analyses.pricing.blend import Rated
from cedent_plugins.analyses.pricing.burning import Burn, burns, is_layer
from cedent_plugins.analyses.pricing.costs import Costs
from cedent_plugins.analyses.pricing.levels import times_of
from cedent_plugins.analyses.pricing.modelled import Modelled, _LayerModel
from cedent_plugins.analyses.pricing.restating import Restated
from cedent_plugins.analyses.pricing.slips import slips
from cedent_plugins.analyses.pricing.terms import Experience, Exposure, by_layer_faults, of_layer
from cedent_plugins.portfolios.with_claims_expenses import WithClaimsExpenses
from cedent_plugins.treaties._layer import Layer

_Basis = TypeVar("_Basis", Experience, Exposure)
_FAR_BELOW_A_RETENTION, _FAR_BELOW_A_CLAIM = 10, 100
_NEAR_THE_END = 10 / 12
_MOST_SCALING, _MOST_SCALING_OF_ANNUAL_TERMS = 2, 1.15


class Rating(Analysis):
    """Subclasses report on what `rate` gives."""

    programme: NamedProgramme
    """The name of a programme. Its layers are rated; its proportional treaties only inure."""
    subject_premium: Positive | None = None
    """The coming year's gross premium; by default that in years, the model's or the listing's."""
    net_subject_premium: Annotated[Positive | dict[str, Positive] | None, ByShape()] = None
    """What a surplus leaves of that, for all layers or by layer, if no profile tells it."""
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
        refuse(self._unit_faults())
        refuse(self._subject_faults())
        if self.experience and self._past:
            known = self.experience.listing.model_copy(update={"premium": self._premium})
            history = replace(self.experience.portfolio, value=known)
            refuse(unmet_needs(history, self._inuring, self._subjects))
            if self._past.allows_for_part_years:
                scope_of(self)._withdraw(PartYears)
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

    def _unit_faults(self) -> Iterator[Fault]:
        """Sums insured in thousands mean a thousand times the claims, and a long wait for a nil."""
        book = self._model.portfolio if self._model else None
        if not book or (sums := book.value.exposure().sum_insured) is None or book.value.extremes():
            return
        starts = [
            each.treaty.retention
            if isinstance(each.treaty, Layer) and each.level == "claims"
            else 0
            for each in self._layers
        ]
        claim = self._past.listed.amount.max(initial=0) if self._past else 0
        if (start := min(starts, default=0)) > _FAR_BELOW_A_RETENTION * sums.max():
            other = f"the lowest retention is {written(start, 'amount')}"
        elif claim > _FAR_BELOW_A_CLAIM * sums.max():
            other = f"the listing has a claim of {written(claim, 'amount')}"
        else:
            return
        yield self.fault(
            f"the largest sum insured of {book.name} is {written(sums.max(), 'amount')}, but "
            f"{other}; check the units, which the table's scale can change",
            "exposure",
        )

    def _subject_faults(self) -> Iterator[Fault]:
        key, layers = "net_subject_premium", list(filter(is_layer, self._on_the_book.cessions))
        yield from by_layer_faults(self, key, [each.name for each in layers])
        given = self.net_subject_premium
        unknown = [each.name for each in layers if each.exposure.premium is None]
        if given and (not unknown or (isinstance(given, dict) and given.keys() - unknown)):
            problem = "the gross premium and the portfolio already tell what earlier treaties leave"
            yield self.fault(f"{problem}; remove this", key)
        elif isinstance(given, float) and self._shares_between(unknown[0], unknown[-1]):
            problem = f"a share lies between {unknown[0]} and {unknown[-1]}"
            yield self.fault(f"{problem}; give each layer its own, by name", key)
        elif (
            given
            and self._premium
            and max(self._subjects[x] for x in unknown if x in self._subjects) > self._premium
        ):
            problem = f"is above the gross premium of {written(self._premium, 'amount')}"
            yield self.fault(f"{problem}; lower it, or correct subject_premium", key)
        for each in self._layers:
            if self.experience and each.exposure.premium is None and each.lacks_subject_premium:
                yield each.treaty.fault(
                    f"{each.name} needs its subject premium, and a listing cannot tell what "
                    f"earlier treaties leave; give the analysis {key}, or an exposure profile "
                    "with premiums by band"
                )

    def _shares_between(self, first: str, last: str) -> bool:
        cessions = self._on_the_book.cessions
        names = [each.name for each in cessions]
        return not all(map(is_layer, cessions[names.index(first) : names.index(last)]))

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
    def _model(self) -> _LayerModel | None:
        if not (self.exposure and self.exposure.portfolio and self.exposure.method):
            return None
        return _LayerModel(
            portfolio=self._with_expenses(self.exposure.portfolio),
            programmes=(self.programme,),
            method=self.exposure.method,
        )

    def _with_expenses(self, book: Named[Portfolio]) -> Named[Portfolio]:
        """A model that lacks the history's claims expenses takes them at the history's ratio."""
        if self._past and (ratio := self._past.expense_ratio) is not None:
            # It is refused if it has its own, or is of a kind that takes no ratio.
            with suppress(SpecError, ValidationError):
                return replace(book, value=WithClaimsExpenses(portfolio=book, ratio=ratio))
        return book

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
    def _book(self) -> Book:
        """The coming year's. A model may know premiums by band, as a listing does not."""
        if self._model and (own := self._model_premium) and self._premium:
            book = self._model.portfolio.value.exposure()
            assert book.premium is not None
            book = replace(book, premium=book.premium * (self._premium / own))
        else:
            basis = self.experience or self._model
            assert basis
            book = replace(basis.portfolio.value.exposure(), premium=self._premium)
        return book

    @derived
    def _on_the_book(self) -> Placement:
        """With only the subject premiums that the book itself tells."""
        return Placement(self.programme.value, self._book)

    @derived
    def _subjects(self) -> dict[str, float]:
        """Each cession's subject premium, if the coming year's book or the spec tells it."""
        found = {}
        for each in self._on_the_book.cessions:
            if (own := each.exposure.total_premium) is not None:
                found[each.name] = own + (each.common_cost or 0.0)
            elif is_layer(each) and (given := of_layer(self.net_subject_premium, each.name)):
                found[each.name] = given
        return found

    @derived
    def _placement(self) -> Placement:
        return Placement(self.programme.value, self._book, self._subjects)

    @derived
    def _inuring(self) -> Programme:
        """A share's commission changes no layer, and would need premiums by risk."""
        return tuple(
            each.model_copy(update={"commission": None})
            if isinstance(each, ProportionalTreaty) and each.commissions
            else each
            for each in self.programme.value
        )

    @property
    def _layers(self) -> list[Cession]:
        return list(filter(is_layer, self._placement.cessions))

    @derived
    def _burns(self) -> dict[str, Burn]:
        if not (self._past and self._premium):
            return {}
        found = burns(self._past, self._inuring, self._premium, self._subjects)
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
            subject = self._premium if subject is None else subject
            if subject and self.exposure and self.exposure.rates:
                loss = self.exposure.rates[name] * subject * cession.treaty.placed()
                models[name] = Modelled(Costs(Estimate(loss)))
            weights = of_layer(self.credibility, name), self._model_error(name)
            rated = self._burns.get(name), models.get(name), *weights, self.free_cover == "exposure"
            layers.append(Rated(cession, subject, *rated))
        if gross := [x.name for x in layers if x.subject and x.cession.exposure.premium is None]:
            found.notes.append(
                f"the rates of {listed(gross)} are on the gross premium, since what earlier "
                "treaties leave of it is not known; net_subject_premium gives that"
            )
        if past and self._premium:
            found.notes += [*past.notes, *self._assumptions(past, layers)]
            burnt = [*self._burns.values()]
            found.warnings += remarks.doubts_of_history(past, burnt)
            found.warnings += slips(past, self._premium, burnt) or remarks.doubts_of_scaling(burnt)
            found.warnings += remarks.threshold_doubts(past, self._placement.cessions, layers)
        found.warnings += self._unlike_expenses()
        found.notes += self._said_of_shares()
        for layer in layers:
            said = remarks.remarks_on_layer(layer, past, self.free_cover == "accepted")
            found.warnings += said.warnings
            found.notes += said.notes
        return layers, found

    def _said_of_shares(self) -> Iterator[str]:
        cessions = self._placement.cessions
        last = cessions.index(self._layers[-1])
        if before := [each.name for each in cessions[:last] if not is_layer(each)]:
            yield f"proportional treaties inure, but are not rated: {listed(before)}"
        if after := [each.name for each in cessions[last + 1 :]]:
            yield f"treaties after the last layer change no rate, and get none: {listed(after)}"

    def _unlike_expenses(self) -> Iterator[str]:
        if not (self.experience and self.exposure and self.exposure.portfolio and self._model):
            return
        books = self.experience.portfolio, self.exposure.portfolio
        having = [each.name for each in books if "claims expenses" in each.value.features()]
        if len(having) != 1:
            return
        fact = f"of the two portfolios only {having[0]} has claims expenses"
        if self._model.portfolio.value is books[1].value:
            yield f"{fact}, so the experience and the exposure are not alike; give them to both"
        else:
            assert self._past
            yield (
                f"{fact}, so its ratio of {self._past.expense_ratio:.1%} is added to each claim of "
                f"{books[1].name}; set your own with a portfolio of the type with_claims_expenses"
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
        found.notes.append(f"any chances on a sheet are those of {model.portfolio.name}, unscaled")
        return {
            name: replace(
                each, costs=each.costs.grown(scale), variance=(each.variance or 0) * scale
            )
            for name, each in models.items()
        }
