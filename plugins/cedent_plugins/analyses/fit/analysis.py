"""The `fit` analysis."""

import math
from collections.abc import Sequence

import numpy as np

from cedent.charts import Chart
from cedent.context import Context
from cedent.errors import listed
from cedent.fields import Count
from cedent.kinds.analysis import Findings, Row
from cedent_plugins._maths.fitting.goodness import LARGEST_SAMPLE, Simulations, goodness_of_fit
from cedent_plugins._maths.fitting.grouped import Grouped
from cedent_plugins._maths.fitting.maximum import FEW_VALUES, Failure, Maximum
from cedent_plugins.analyses._sweep_charts import charts_by_parameter
from cedent_plugins.analyses.fit import charts, tables
from cedent_plugins.analyses.fit.answer import HEADINGS, summary
from cedent_plugins.distributions._fitting import Fitting


class Fit(Fitting):
    """Distributions fitted to sizes or counts by maximum likelihood, tested and ranked.

    In the data, weight is how often a row occurred, and a censored value means at least that
    value. A candidate that cannot be fitted is named in the table failures, and is never ranked.
    The distribution `fitted` takes the result into a portfolio.

    Example:
        type: fit
        data: [{value: 12k}, {value: 31k}, {value: 47k}, {value: 90k}, {value: 1m, censored: true}]
        candidates: [lognormal, {type: weibull, shape: 0.5}]
    """

    simulations: Simulations = 200
    """Bootstrap samples behind each p-value. With 0 there are no p-values."""
    seed: Count = 0
    """With the candidate's name, it fixes those samples."""

    def run(self, context: Context) -> Findings:
        names = ("data", "ranking", "parameters", "moments", "failures")
        found = Findings({name: [] for name in names})
        found.warnings += self.remarks.warnings
        found.notes += self.remarks.notes
        for discrete in (kind for kind in self.kinds if self.observations(kind).total):
            row = tables.summary(self.observations(discrete), self.reach(discrete))
            found.tables["data"] += [] if row in found.tables["data"] else [row]
        rankings = self.rankings()
        for kind, fits in rankings.items():
            for rank, fit in enumerate(fits, 1):
                place = {"kind": kind, "rank": rank} if len(rankings) > 1 else {"rank": rank}
                self._report(fit, place, found, context)
        for failure in map(self.outcome, self.families):
            if isinstance(failure, Failure):
                name = failure.candidate.name
                found.tables["failures"].append({"candidate": name, "reason": failure.reason})
                found.warnings.append(f"{name} is not ranked: {failure.reason}")
        if len(rankings) > 1:
            found.notes.append(
                "densities and probabilities do not compare: each kind is ranked apart"
            )
        if True in self.kinds:
            tables.add_dispersion(self.observations(True), self.threshold, found)
        fits = [fit for group in rankings.values() for fit in group]
        for text in _cautions(fits):
            # A count has one value a year, so few values are no slip.
            is_usual = self.counts_of and text.endswith(FEW_VALUES)
            (found.notes if is_usual else found.warnings).append(text)
        is_large = any(fit.observations.total > LARGEST_SAMPLE for fit in fits)
        if self.simulations and is_large and not self.claims.edges:
            found.notes.append(
                f"p-values come from bootstrap samples of {LARGEST_SAMPLE:,} values, "
                "scaled to the size of the data"
            )
        found.charts = charts.charts(self, fits, context.currency)
        found.summary, found.columns = summary(found, self.rank_by), HEADINGS
        return found

    def _report(self, fit: Maximum, place: Row, found: Findings, context: Context) -> None:
        name, discrete = fit.candidate.name, fit.candidate.discrete
        with np.errstate(all="ignore"):
            tests = goodness_of_fit(fit, self.simulations, self.seed, context)
            found.tables["ranking"].append(
                {"candidate": name, **place, **tables.scores(fit), **tests}
            )
            found.tables["parameters"] += tables.parameters(fit)
            if isinstance(rows := fit.observations, Grouped):
                found.tables.setdefault("bands", []).extend(tables.bands(fit, rows))
            reach = self.reach(discrete)
            laws = {reach or "all": self.floor(discrete)}
            if reach and self.reaches_the_ground(fit.candidate):
                laws["ground up"] = -math.inf
            for values, floor in laws.items():
                row = {"candidate": name, "values": values, **tables.moments(fit, floor)}
                found.tables["moments"].append(row)
        if shift := fit.candidate.shift:
            found.notes.append(f"the parameters of {name} describe the excess over {shift:,.10g}")

    def sweep_charts(self, tables: dict[str, list[Row]], swept: Sequence[str]) -> dict[str, Chart]:
        found: dict[str, Chart] = {}
        free = [row for row in tables["parameters"] if not row["held"]]
        for name in dict.fromkeys(row["parameter"] for row in free):
            rows = [row for row in free if row["parameter"] == name]
            found |= charts_by_parameter(rows, swept, "value", name, ["candidate"])
        return found


def _cautions(fits: Sequence[Maximum]) -> list[str]:
    """Each once, after the candidates that it holds for."""
    names: dict[str, list[str]] = {}
    with np.errstate(all="ignore"):
        for fit in fits:
            for doubt in fit.cautions():
                names.setdefault(doubt, []).append(fit.candidate.name)
    return [f"{listed(candidates)}: {doubt}" for doubt, candidates in names.items()]
