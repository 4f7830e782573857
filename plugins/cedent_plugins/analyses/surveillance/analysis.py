"""Which companies a supervisor should look at first."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from cedent.arrays import Array, Integers
from cedent.context import Context
from cedent.errors import SpecError, listed, refuse, suggest
from cedent.fields import Count, NonNegative, Positive
from cedent.kinds.analysis import Findings
from cedent.kinds.estimator import Estimator
from cedent.model import derived
from cedent.tables import Table
from cedent_plugins.analyses.regression import report
from cedent_plugins.analyses.regression.base import PanelAnalysis, Sample, Terms
from cedent_plugins.analyses.regression.parts import fit_part
from cedent_plugins.analyses.regression.periods import Moment
from cedent_plugins.analyses.regression.reading import Use
from cedent_plugins.analyses.regression.returns import Computed, Returns
from cedent_plugins.analyses.regression.terms import Expression
from cedent_plugins.analyses.surveillance import charts
from cedent_plugins.analyses.surveillance.answer import HEADINGS, summary
from cedent_plugins.analyses.surveillance.bands import NamedBands
from cedent_plugins.analyses.surveillance.indicators import Indicator, Reading
from cedent_plugins.analyses.surveillance.outcomes import read_failures, score
from cedent_plugins.analyses.surveillance.peers import UNUSUAL, Peers, Prediction
from cedent_plugins.analyses.surveillance.watch import (
    Company,
    Judged,
    no_longer_filing,
    standing,
    watch_list,
)
from cedent_plugins.estimators.pooled import PooledOls

_FEWEST_COMPANIES = 5
_FOLLOWED = 6
_RATIO_KEYS = (
    "terms",
    "keep",
    "estimator",
    "signs",
    "confidence",
    "bands",
    "threshold",
    "margin",
    "follow",
)


class Surveillance(PanelAnalysis):
    """A ranked watch list of insurers, with a reason for each.

    Give premium and surplus, or indicators, or both. A company is judged on its latest return. It
    is listed if it has no surplus, if premium over surplus is in a watched band or far above the
    ratio predicted for its kind, or if an indicator is in a watched band. The prediction comes from
    a fit without the company, and without the rows that stand apart from the market. Companies that
    have stopped filing are not ranked, and are in the table no_longer_filing. Formulas and terms
    are as in regression.

    Example:
        type: surveillance
        data:
          rows:
            - {entity: A, period: 2025, premium: 90, surplus: 60, motor: 20%}
            - {entity: B, period: 2025, premium: 52, surplus: 20, motor: 90%}
            - {entity: C, period: 2025, premium: 70, surplus: 35, motor: 50%}
            - {entity: D, period: 2025, premium: 33, surplus: 15, motor: 70%}
            - {entity: E, period: 2025, premium: 64, surplus: 40, motor: 30%}
            - {entity: F, period: 2025, premium: 80, surplus: -5, motor: 60%}
        premium: premium
        surplus: surplus
        terms: [motor]
        bands: naic
    """

    premium: Expression | None = None
    """Net premium: a column or a formula."""
    surplus: Expression | None = None
    """Assets less liabilities: a column or a formula."""
    terms: Terms = []
    """Formulas, or families of them, that predict premium over surplus."""
    indicators: dict[str, Indicator] = {}
    """Other figures to watch, by name, each with its own bands."""
    grace: Count = 0
    """A company still files if its last return is at most this many periods old."""
    estimator: Estimator = Field(default_factory=lambda: PooledOls(covariance="clustered"))
    """By default pooled_ols with clustered errors."""
    bands: NamedBands = Field(default="thai_non_life", validate_default=True)
    """thai_non_life, naic, or your own."""
    threshold: Positive = 2.5
    """A ratio is far above its kind if its standardised residual exceeds this."""
    margin: NonNegative = 0.25
    """To be far above, it must also exceed the prediction by this much."""
    as_of: Moment | None = None
    """The list as it stood in this period: no later row is used."""
    outcomes: Table | None = None
    """What happened afterwards: entity, and failed (yes or no) unless all those listed failed."""
    follow: Annotated[list[str], Field(max_length=9)] = []
    """The companies to chart over time; by default the first six on the list."""

    def uses(self) -> list[Use]:
        own = [
            Use(f, self.origin(key)) for key in ("premium", "surplus") if (f := getattr(self, key))
        ]
        return own + [use for each in self.indicators.values() for use in each.uses(self.variables)]

    def response_of(self, own: Sequence[Computed]) -> Computed:
        premium, surplus = own[:2]
        with np.errstate(all="ignore"):
            ratio = premium.values / (surplus.values + 0.0) + 0.0  # with no negative zeros
        reasons = surplus.reasons | premium.reasons
        for rows, reason in (
            (ratio > 1e50, "the surplus is all but zero"),
            (premium.values <= 0, "the premium is zero or negative"),
            (surplus.values <= 0, "the surplus is zero or negative"),
        ):
            reasons |= dict.fromkeys(np.flatnonzero(rows).tolist(), reason)
        return Computed(ratio, reasons)

    @model_validator(mode="after")
    def _prepare(self) -> Self:
        self.one_of(["premium", "surplus"], *[[]] * bool(self.indicators))
        if self.premium is None:
            refuse(
                self.fault("is for premium over surplus; add those two, or remove it", key)
                for key in _RATIO_KEYS
                if key in self.model_fields_set
            )
        elif (count := len(self._sample.panel.entities)) < _FEWEST_COMPANIES:
            problem = f"only {count} companies have usable rows, too few to compare"
            raise SpecError(self.fault(f"{problem}; give {_FEWEST_COMPANIES} or more", "data"))
        known = self._returns.entities
        refuse(
            self.fault(f"{name} has no return; {suggest(name, known)}", "follow", index)
            for index, name in enumerate(self.follow)
            if name not in known
        )
        _ = self._failed, self._readings
        return self

    @derived
    def _sample(self) -> Sample:
        return self.sample(self.as_of)

    @derived
    def _returns(self) -> Returns:
        return self._sample.returns if self.premium else self.returns(self.uses(), self.as_of)

    @derived
    def _failed(self) -> Any:
        return self.outcomes and read_failures(self.outcomes, self._returns.all_entities)

    @derived
    def _last(self) -> Integers:
        """The period of each company's last return."""
        returns = self._returns
        return returns.period[np.append(np.diff(returns.entity) > 0, True)]

    @derived
    def _filing(self) -> Integers:
        return np.flatnonzero(self._last >= self._last.max() - self.grace)

    @derived
    def _readings(self) -> list[list[Reading]]:
        """For each indicator, each company's."""
        returns, readings = self._returns, []
        for name, each in self.indicators.items():
            value, *below = returns.compute(each.uses(self.variables), np.ones(len(returns), bool))
            if len(value.reasons) == len(returns):
                problem = f"no row gives {name}, as {value.reasons[len(returns) - 1]}; correct it"
                raise SpecError(each.fault(problem, "value"))
            readings.append(list(each.readings(name, returns, value, below, self._filing)))
        return readings

    def run(self, context: Context) -> Findings:
        returns, judged = self._returns, []
        if self.premium:
            prediction, fitted = self._compare(self._sample)
            judged = [self._judge(self._sample, prediction, row) for row in range(len(returns))]
        else:
            fitted = Findings({}, {}, *returns.remarks())
        histories = {name: list(rows) for name, rows in groupby(judged, lambda each: each.entity)}
        filing = set(self._filing.tolist())
        companies = [
            Company(
                name,
                returns.periods.label(last),
                number in filing,
                histories.get(name, []),
                readings,
            )
            for number, (name, last, *readings) in enumerate(
                zip(returns.entities, self._last, *self._readings, strict=True)
            )
        ]
        current = [each for each in companies if each.still_files]
        tables = {
            "watch_list": watch_list(companies),
            "no_longer_filing": no_longer_filing(companies),
        }
        ranks = {row["entity"]: row["rank"] for row in tables["watch_list"]}
        found = Findings(tables, {}, fitted.warnings, fitted.notes)
        self._say_who_files(found)
        if self.outcomes:
            found.tables |= score(self._failed, [each.name for each in current], ranks)
        self._add_indicators(found, current)
        if self.premium:
            self._add_ratio(found, companies, ranks, prediction.deviation)
            found.tables |= fitted.tables | {"history": [each.row() for each in judged]}
            found.charts |= fitted.charts
        found.summary, found.columns = summary(found, len(current)), HEADINGS
        return found

    def _say_who_files(self, found: Findings) -> None:
        oldest = self._last.max() - self.grace
        if not (gone := self._last[self._last < oldest]).size:
            return
        since = self._returns.periods.label(oldest)
        said = f"{len(gone):,} of {len(self._last):,} companies have no return for {since}"
        said += " or later" * bool(self.grace) + ", and are in no_longer_filing, without a rank"
        periods, counts = np.unique(gone, return_counts=True)
        if (usual := periods[counts.argmax()]) < oldest - 1 and counts.max() > len(self._filing):
            ahead = listed(self._returns.entities[each] for each in self._filing)
            found.warnings.append(
                f"{said}; correct the latest period of {ahead} if it is mistyped, or else add"
                f" as_of: {self._returns.periods.label(usual)}"
            )
        elif (gone == oldest - 1).sum() > len(self._filing) / 4:  # too many to have left
            found.warnings.append(f"{said}; if they are only late, add grace: {self.grace + 1}")
        else:
            found.notes.append(said)

    def _add_indicators(self, found: Findings, companies: Sequence[Company]) -> None:
        for place, (name, each) in enumerate(self.indicators.items()):
            readings = {company.name: company.readings[place] for company in companies}
            rows = ({"entity": entity, **reading.row()} for entity, reading in readings.items())
            found.tables.setdefault("indicators", []).extend(rows)
            if chart := charts.indicator(name, readings, each.bands):
                found.charts[f"indicator_{place + 1}"] = chart
            if each.bands and each.bands.source:
                found.notes.append(f"the bands of {name} are those of {each.bands.source}")

    def _add_ratio(
        self, found: Findings, companies: Sequence[Company], ranks: dict[str, int], deviation: float
    ) -> None:
        latest = {each.name: standing(each.history) for each in companies}
        current = [latest[each.name] for each in companies if each.still_files]
        found.tables["companies"] = [
            c.row() | {"rank": ranks.get(c.entity)} for c in latest.values()
        ]
        if unjudged := [
            each.entity
            for each in current
            if each.predicted_error is None or each.predicted_error**2 > UNUSUAL * deviation**2
        ]:
            found.warnings.append(
                f"little or nothing can be predicted for {listed(unjudged)}, whose terms are blank"
                " or unlike any other company's; the bands still apply"
            )
        histories = {each.name: each.history for each in companies}
        returns = [judged for history in histories.values() for judged in history]
        frame = charts.Frame(returns)
        followed = [histories[name] for name in self.follow or list(ranks)[:_FOLLOWED]]
        found.charts |= {
            "actual_against_predicted": charts.actual_against_predicted(current, [*ranks], frame),
            "ratio_over_time": charts.over_time(followed, returns, self.bands, frame),
        }

    def _compare(self, sample: Sample) -> tuple[Prediction, Findings]:
        """The prediction for every row of the returns, and the fit to all the sound rows."""
        complete = np.isfinite(sample.whole.design.sum(axis=1))
        panel, places = sample.whole.only(complete), np.flatnonzero(complete)
        peers = Peers(panel, sample.used[complete])
        sound, alone = peers.screen()
        with self.estimating():
            part, fit = fit_part(self.estimator, panel.only(sound))
        prediction, refusals = peers.predict(self.estimator, sound)

        found = report.findings(self, part, fit, self.signs.of(panel.terms))
        deviation = _number(prediction.deviation)
        found.tables["fit"][0]["residual_deviation"] = deviation
        for problem, names in refusals.items():
            found.warnings.append(f"there is no fit without {listed(names)}: {problem}")
        left_out = {
            **dict.fromkeys(places[~sound].tolist(), "its ratio stands apart from its kind's"),
            **dict.fromkeys(places[alone].tolist(), "its terms are unlike any other company's"),
            **{places[sound][row]: reason for row, reason in fit.left_out.items()},
            **sample.left_out,
        }
        no_surplus = np.flatnonzero(sample.own[1].values <= 0)
        report.add_left_out(found, sample, left_out, [*places[~sound], *no_surplus])

        def spread(values: Array) -> Array:
            result = np.full(len(complete), np.nan)
            result[complete] = values
            return result

        values, leverage, scores = map(
            spread, (prediction.values, prediction.leverage, prediction.standardised)
        )
        return Prediction(values, leverage, prediction.deviation, scores), found

    def _judge(self, sample: Sample, prediction: Prediction, row: int) -> Judged:
        premium, surplus = (_number(each.values[row]) for each in sample.own[:2])
        ratio, predicted = _number(sample.whole.response[row]), _number(prediction.values[row])
        band, name, error, residual, far_above = None, None, None, None, False
        if surplus is not None and surplus <= 0:
            name = self.bands.no_surplus
        elif ratio is not None:
            band = self.bands.of(ratio)
            name = band.name
        if predicted is not None and not math.isnan(prediction.deviation):
            error = prediction.deviation * math.sqrt(prediction.leverage[row])
            if band and ratio is not None:
                residual = (ratio - predicted) / math.hypot(prediction.deviation, error)
                far_above = residual > self.threshold and ratio - predicted > self.margin
        return Judged(
            **sample.returns.key(row),
            premium=premium,
            surplus=surplus,
            ratio=ratio,
            band=name,
            predicted=predicted,
            predicted_error=error,
            standardised_residual=residual,
            in_watched_band=bool(band and band.watch),
            far_above=far_above,
            gap=sample.left_out.get(row, "no other company is of its kind"),
            number=int(sample.returns.period[row]),
        )


def _number(value: float) -> float | None:
    return None if math.isnan(value) else float(value)
