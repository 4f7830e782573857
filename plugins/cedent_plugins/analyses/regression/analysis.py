"""A regression with its tests."""

from collections.abc import Sequence
from typing import Annotated, Any, Self

import numpy as np
from pydantic import model_validator

from cedent.context import Context
from cedent.errors import SpecError, listed
from cedent.fields import ByShape
from cedent.kinds.analysis import Findings, Row
from cedent.kinds.estimator import Fit, Panel
from cedent.model import derived
from cedent_plugins.analyses.regression import report
from cedent_plugins.analyses.regression.answer import HEADINGS, summary
from cedent_plugins.analyses.regression.base import PanelAnalysis, Sample
from cedent_plugins.analyses.regression.chow import Chow
from cedent_plugins.analyses.regression.diagnostics import error_tests
from cedent_plugins.analyses.regression.reading import Use
from cedent_plugins.analyses.regression.returns import Computed
from cedent_plugins.analyses.regression.terms import Expression


class Regression(PanelAnalysis):
    """A linear model on a panel of companies and periods, balanced or not, with its tests.

    Formulas are those of rulebooks, with centre(x), company_mean(x) and lag(x, periods) besides.
    The table fit states the covariance type and the degrees of freedom. The table coefficients has
    intervals, variance inflation and signs; tests has heteroskedasticity between companies and
    serial correlation; left_out names each row that a fit does not use, and why.

    Example:
        type: regression
        data:
          rows:
            - {entity: A, period: 2024, premium: 90, surplus: 60, motor: 20%}
            - {entity: A, period: 2025, premium: 99, surplus: 55, motor: 30%}
            - {entity: B, period: 2024, premium: 40, surplus: 16, motor: 70%}
            - {entity: B, period: 2025, premium: 52, surplus: 20, motor: 90%}
        response: premium / surplus
        terms: [centre(motor)]
        signs: {positive: [centre(motor)]}
    """

    response: Expression
    """The column or formula to explain."""
    chow: Annotated[Chow | list[Chow], ByShape()] = []
    """One Chow test, or a list of them."""
    residuals: bool = False
    """Whether to add a table of every row's response, fitted value and residual."""

    @property
    def _chows(self) -> list[Chow]:
        return self.chow if isinstance(self.chow, list) else [self.chow]

    def uses(self) -> list[Use]:
        return [Use(self.response, self.origin("response")), *(each.use() for each in self._chows)]

    def response_of(self, own: Sequence[Computed]) -> Computed:
        return own[0]

    @model_validator(mode="after")
    def _prepare(self) -> Self:
        if not np.ptp(self._sample.panel.response):
            problem = f"{self.response.text} is the same in every row used; choose one that varies"
            raise SpecError(self.fault(problem, "response"))
        _ = self._groups
        return self

    @derived
    def _sample(self) -> Sample:
        return self.sample()

    @derived
    def _groups(self) -> list[Any]:
        pairs = zip(self._chows, self._sample.own[1:], strict=True)
        return [chow.groups(by, self._sample) for chow, by in pairs]

    def run(self, context: Context) -> Findings:
        sample = self._sample
        panel, places = sample.panel, np.flatnonzero(sample.used)
        with self.estimating():
            fit = self.estimator.estimate(panel)
        found = report.findings(self, panel, fit, self.signs.of(panel.terms))
        self._add_tests(panel, fit, found)
        left_out = sample.left_out | {places[row]: reason for row, reason in fit.left_out.items()}
        for chow, groups in zip(self._chows, self._groups, strict=True):
            for table in ("chow", "groups", "group_coefficients"):
                found.tables.setdefault(table, [])
            chow.test(groups, panel, self, found)
            for row in places[~np.logical_or.reduce(list(groups.values()))]:
                left_out.setdefault(row, f"only from the Chow test, as {chow.by.text} has no value")
        if entities := _entity_rows(panel, fit):
            found.tables["entities"] = entities
        if self.residuals:
            rows = zip(places.tolist(), panel.response, report.fitted(panel, fit), strict=True)
            found.tables["residuals"] = [
                sample.returns.key(row) | {"response": y, "fitted": fitted, "residual": y - fitted}
                for row, y, fitted in rows
            ]
        report.add_left_out(found, sample, left_out)
        found.summary, found.columns = summary(found, self.confidence), HEADINGS
        return found

    def _add_tests(self, panel: Panel, fit: Fit, found: Findings) -> None:
        tests = found.tables["tests"] = error_tests(panel, fit.effects is not None, self.confidence)
        if not tests:
            found.warnings.append("the terms fit the response exactly, so no error means anything")
        if unmade := [row["method"] for row in tests if row["statistic"] is None]:
            found.notes.append(f"too few companies or periods running for {listed(unmade)}")
        if seen := listed(list(dict.fromkeys(row["test"] for row in tests if row["significant"]))):
            if fit.covariance_type == "classical":
                found.warnings.append(
                    f"the tests find {seen}, which classical errors ignore; cluster them by company"
                )
            if self.chow:
                found.warnings.append(
                    f"the tests find {seen}, under which Chow's F finds differences too readily"
                )


def _entity_rows(panel: Panel, fit: Fit) -> list[Row]:
    columns = {**({} if fit.effects is None else {"effect": fit.effects}), **fit.entity_figures}
    return [
        {"entity": name, "rows": panel.counts[index], **{k: v[index] for k, v in columns.items()}}
        for index, name in enumerate(panel.entities if columns else ())
    ]
