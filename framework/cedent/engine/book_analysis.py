"""The base of analyses that study one portfolio under several programmes."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain
from typing import Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from cedent.context import Context
from cedent.engine._kept_years import KeptYears
from cedent.engine.common_years import CommonYears
from cedent.engine.history import _keep_short, _resamples, replayed
from cedent.errors import refuse
from cedent.fields import Named
from cedent.kinds._programme.placement import unmet_needs
from cedent.kinds._programme.reinsured import Reinsured
from cedent.kinds.analysis import Analysis, Findings
from cedent.kinds.joined_portfolio import JoinedPortfolio
from cedent.kinds.method import Assess, LossMethod
from cedent.kinds.portfolio import NamedPortfolio, Portfolio
from cedent.kinds.treaty import NamedProgramme, Programme
from cedent.outcomes.history import History, WeightedHistory
from cedent.outcomes.outcome import Outcome


class BookAnalysis(Analysis):
    """Subclasses implement `assess`. Sweep points with one portfolio and method share losses."""

    portfolio: NamedPortfolio
    """The name of a portfolio."""
    programmes: tuple[NamedProgramme, ...] = Field((), validate_default=True)
    """The names of the programmes to set against it, each on its own."""
    method: LossMethod
    """How the distribution of annual losses is computed."""

    @field_validator("programmes")
    @classmethod
    def _suit_the_portfolio(
        cls, programmes: tuple[NamedProgramme, ...], info: ValidationInfo
    ) -> tuple[NamedProgramme, ...]:
        if portfolio := info.data.get("portfolio"):
            book = portfolio.value
            if not programmes and isinstance(book, JoinedPortfolio) and book.has_treaties():
                return (Named("parts", ()),)  # nothing on the whole, so that their treaties show
            refuse(fault for each in programmes for fault in unmet_needs(portfolio, each.value))
        names = [programme.name for programme in programmes]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"names {repeated[0]} twice; keep one")
        return programmes

    @model_validator(mode="after")
    def _suit_the_method(self) -> Self:
        refuse(self.method.faults(self.portfolio, [each.value for each in self.programmes]))
        return self

    @abstractmethod
    def assess(
        self, gross: Outcome, programmes: Iterator[tuple[str, Reinsured]], context: Context
    ) -> Findings:
        """Findings from the gross loss and, one at a time, each programme's name and losses."""

    def _asked(self) -> Sequence[Named[Programme]]:
        """The programmes that `assess` gets. One with no name only takes readings of the gross."""
        return self.programmes

    def _books(self) -> Iterator[tuple[Named[Portfolio], Programme]]:
        return ((self.portfolio, each.value) for each in self._asked())

    def answer(
        self, programmes: Sequence[Programme], context: Context, assess: Assess
    ) -> list[Findings]:
        """The method's answer, for the programmes of all the points that share its losses."""
        book, is_replay = self.portfolio.value, False

        def watched(gross: Outcome, reinsured: Iterator[Reinsured]) -> list[Findings]:
            nonlocal is_replay
            is_replay = isinstance(gross, History | WeightedHistory)
            return assess(gross, reinsured)

        findings = self.method.answer(self.portfolio, programmes, context, watched)
        if not is_replay and _resamples(book):
            for found, original in zip(findings, assess(*replayed(book, programmes)), strict=True):
                _keep_short(found, original)
        return findings

    def run(self, context: Context) -> Findings:
        return next(self.run_together([(self, context)]))

    @classmethod
    def run_together(cls, points: Sequence[tuple[Self, Context]]) -> Iterator[Findings]:
        if len({id(analysis.portfolio.value) for analysis, _ in points}) > 1:
            points = CommonYears().shared_by(points)
        groups: dict[object, list[int]] = {}
        for i, (analysis, _) in enumerate(points):
            groups.setdefault((id(analysis.portfolio.value), analysis.method), []).append(i)
        jobs = [partial(_on_shared_losses, [points[i] for i in each]) for each in groups.values()]
        answers = points[0][1].each(jobs) if points else []
        findings = dict(zip(chain(*groups.values()), chain(*answers), strict=True))
        return (findings[i] for i in range(len(points)))


def _on_shared_losses(points: Sequence[tuple[BookAnalysis, Context]]) -> list[Findings]:
    def assess(gross: Outcome, reinsured: Iterator[Reinsured]) -> list[Findings]:
        findings = []
        for analysis, context in points:
            names = (each.name for each in analysis._asked())
            own: Iterator[tuple[str, Reinsured]] = zip(names, reinsured, strict=False)
            if context.keep_years:
                own = (kept := KeptYears(gross)).passing(own)
            findings.append(found := analysis.assess(gross, own, context))
            for _ in own:  # Whatever it did not ask for is not the next point's.
                pass
            if context.keep_years and found.years is None:
                found.years = kept.years()
        return findings

    first, context = points[0]
    programmes = [each.value for analysis, _ in points for each in analysis._asked()]
    return first.answer(programmes, context, assess)
