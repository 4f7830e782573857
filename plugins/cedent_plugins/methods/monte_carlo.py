"""Simulation."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from types import ModuleType
from typing import TYPE_CHECKING, Any, Self

from pydantic import PrivateAttr, model_validator

from cedent.context import Context
from cedent.engine.placement import Placement
from cedent.engine.reinsured import Reinsured
from cedent.engine.runner import MOST_BYTES, should_stream, until_precise
from cedent.engine.simulation import Pass, Simulation
from cedent.engine.streaming import stream
from cedent.errors import Fault, PluginError, SpecError, refuse
from cedent.fields import Named, Probability
from cedent.kinds.analysis import Findings
from cedent.kinds.joined_portfolio import JoinedPortfolio
from cedent.kinds.method import Assess, LossMethod
from cedent.kinds.portfolio import Portfolio
from cedent.kinds.risk import Sampling
from cedent.kinds.stratified_portfolio import StratifiedPortfolio
from cedent.kinds.treaty import Programme
from cedent.model import scope_of
from cedent.outcomes.condensed import NeedsEveryYear
from cedent.outcomes.outcome import Outcome

if TYPE_CHECKING:
    from cedent_plugins.methods._pooling import Pooling

_FEWEST_STRATIFIED_YEARS = 10_000
_FEWEST_FOCUSED_YEARS = 5 * _FEWEST_STRATIFIED_YEARS
"""Only one focused year in five is drawn as stratified ones are."""
_LOWEST_FOCUS = 0.9
_MOST_CLAIMS = 1e13
_MOST_CLAIMS_A_YEAR = 2e7
_WORTH_POOLING = 10
_FEWEST_CLAIMS_A_YEAR_TO_GAIN, _FEWEST_CLAIMS_TO_GAIN = 250, 5e7


class MonteCarlo(Sampling, LossMethod):
    """Simulated years. The same seed gives the same figures.

    Give simulations, or a precision to run until.

    Example:
        {type: monte_carlo, simulations: 200_000, seed: 1}
    """

    variance_reduction: bool = False
    """Simulate years with a large claim more often, and weigh them less."""
    focus_level: Probability | None = None
    """With variance_reduction, the level of a value at risk on which to spend most years."""
    pool_small_claims: bool = False
    """Draw the total of the claims that no treaty can tell apart, and only the others singly."""

    _sights: Any = PrivateAttr(default_factory=dict)
    """What the programmes of a sweep's other points see of each portfolio."""

    @model_validator(mode="after")
    def _enough_to_stratify(self) -> Self:
        if self.variance_reduction and self._most_years < _FEWEST_STRATIFIED_YEARS:
            problem = f"variance reduction needs at least {_FEWEST_STRATIFIED_YEARS:,} years"
            raise SpecError(self.fault(f"{problem}; simulate more", self._years_key))
        return self

    @model_validator(mode="after")
    def _focused_on_a_tail(self) -> Self:
        if not (level := self.focus_level):
            return self
        if not self.variance_reduction:
            problem = "focus_level goes with variance_reduction; add that, or remove this"
            raise SpecError(self.fault(problem, "focus_level"))
        if level < _LOWEST_FOCUS:
            problem = f"must be a level of {_LOWEST_FOCUS:.0%} or more, such as 99.5%"
            raise SpecError(self.fault(f"{problem}, got {100 * level:g}%", "focus_level"))
        if self._most_years < _FEWEST_FOCUSED_YEARS:
            problem = f"focus_level needs at least {_FEWEST_FOCUSED_YEARS:,} years"
            raise SpecError(self.fault(f"{problem}; simulate more", self._years_key))
        return self

    def _first_round(self) -> int:
        return _FEWEST_FOCUSED_YEARS if self.focus_level else super()._first_round()

    @property
    def _years_key(self) -> str:
        return "maximum_simulations" if self.precision else "simulations"

    @property
    def _most_years(self) -> int:
        return getattr(self, self._years_key)

    def unweighted_only(self, what: str) -> Iterator[Fault]:
        """Faults for `what`, which takes equally likely years."""
        if self.variance_reduction:
            yield self.fault(
                f"{what} cannot use variance_reduction; remove it", "variance_reduction"
            )

    def faults(
        self, portfolio: Named[Portfolio], programmes: Sequence[Programme]
    ) -> Iterator[Fault]:
        book = portfolio.value
        of_parts = list(book.faults(programmes)) if isinstance(book, JoinedPortfolio) else []
        too_many = list(self._too_many_claims(book))
        if too_many and self.pool_small_claims and not of_parts:
            too_many = list(self._too_many_claims(self._pooled(portfolio, programmes).value))
        yield from too_many + of_parts
        if self.variance_reduction and isinstance(book, StratifiedPortfolio):
            yield from book.stratification_faults()
        elif self.variance_reduction:
            yield self.fault(
                f"the portfolio {portfolio.name} ({book.type_name}) cannot be stratified by its "
                "largest claim; remove this",
                "variance_reduction",
            )
        if reason := self._keeps_every_year(book):
            yield from self._too_many_to_keep(self._bytes_a_year(book, programmes), reason)

    def _too_many_claims(self, book: Portfolio) -> Iterator[Fault]:
        if (claims := book.rows_per_year()) > _MOST_CLAIMS_A_YEAR:
            remedy = "" if self.pool_small_claims else "write pool_small_claims: true, or "
            yield book.fault(
                f"has {claims:,.0f} claims a year, and {self.type_name} takes at most "
                f"{_MOST_CLAIMS_A_YEAR:,.0f}; {remedy}model the small claims as one annual total"
            )
        elif claims:
            problem = f"these simulations hold {claims * self._most_years:.3g} claims"
            limit = f"the limit is {_MOST_CLAIMS:g}"
            yield from self.limit_faults(_MOST_CLAIMS // claims, f"{problem}, and {limit}")

    def _serving(self, books: Iterable[tuple[Named[Portfolio], Programme]]) -> Self:
        if not self.pool_small_claims:
            return self
        copy = self.model_copy()
        copy._sights = _pooling().sights_of(books, self._sights)
        return copy

    def _pooling(self, portfolio: Named[Portfolio], programmes: Sequence[Programme]) -> "Pooling":
        """The last is kept, since a run asks once for its years and once for its notes."""
        terms = list(programmes), self._sights, self._most_years, self.variance_reduction
        kept = scope_of(portfolio.value).cache
        last, its_terms, pooling = kept.get(MonteCarlo, (None, None, None))
        if last is not portfolio or its_terms != terms:
            pooling = _pooling().Pooling.of(portfolio, *terms)
            kept[MonteCarlo] = portfolio, terms, pooling
        return pooling

    def _pooled(
        self, portfolio: Named[Portfolio], programmes: Sequence[Programme]
    ) -> Named[Portfolio]:
        """The portfolio as it is simulated."""
        if not self.pool_small_claims:
            return portfolio
        return self._pooling(portfolio, programmes).portfolio

    def _remark(
        self, found: Findings, portfolio: Named[Portfolio], programmes: Sequence[Programme]
    ) -> None:
        """Add what pooling did, or would do, to findings that rest on `compute`."""
        self._remarks(portfolio, programmes)(found, self.simulations)

    def _remarks(
        self, portfolio: Named[Portfolio], programmes: Sequence[Programme]
    ) -> Callable[[Findings, int], None]:
        """A function that adds it to the findings on so many years."""
        if self.pool_small_claims:
            return self._pooling(portfolio, programmes).add_to

        @cache
        def gain(years: int) -> float:
            claims = portfolio.value.rows_per_year()
            if claims >= _FEWEST_CLAIMS_A_YEAR_TO_GAIN and claims * years >= _FEWEST_CLAIMS_TO_GAIN:
                with suppress(PluginError, SpecError):  # Advice must not cost a run its answer.
                    return _pooling().speedup(portfolio, programmes, years)
            return 1.0

        def advise(found: Findings, years: int) -> None:
            if gain(years) >= _WORTH_POOLING:
                faster = f"simulate {portfolio.name} ten times as fast, or more"
                found.notes.append(f"pool_small_claims: true would {faster}")

        return advise

    def _keeps_every_year(self, book: Portfolio) -> str | None:
        if isinstance(book, JoinedPortfolio):
            return f"a {book.type_name} portfolio"
        if self.variance_reduction:
            return "variance reduction"
        return "precision" if self.precision else None

    def _bytes_a_year(self, book: Portfolio, programmes: Sequence[Programme]) -> int:
        covers = max((sum(len(treaty.parts()) for treaty in p) for p in programmes), default=0)
        arrays = 2 * covers + (12 if self.variance_reduction else 5)
        return 8 * (
            2 * arrays + book.arrays_held() if isinstance(book, JoinedPortfolio) else arrays
        )

    def _too_many_to_keep(self, bytes_a_year: int, reason: str) -> list[Fault]:
        return self.limit_faults(
            MOST_BYTES // bytes_a_year,
            f"{reason} needs every year kept, and these simulations would take over "
            f"{MOST_BYTES >> 30} GiB",
        )

    def compute(
        self, portfolio: Named[Portfolio], programmes: Sequence[Programme], context: Context
    ) -> tuple[Outcome, Iterator[Reinsured]]:
        if self.precision:
            raise SpecError(self.fault("cannot be used here; give simulations", "precision"))
        size = self._bytes_a_year(portfolio.value, programmes)
        refuse(self._too_many_to_keep(size, "a whole distribution"))
        return self._simulation(portfolio, programmes, context)(self.simulations)

    def answer(
        self,
        portfolio: Named[Portfolio],
        programmes: Sequence[Programme],
        context: Context,
        assess: Assess,
    ) -> list[Findings]:
        book, size = portfolio.value, self._bytes_a_year(portfolio.value, programmes)
        if context.keep_years:
            # A treaty's account has four columns, and the DataFrame is a copy.
            columns = sum(2 + 4 * sum(len(treaty.parts()) for treaty in p) for p in programmes)
            refuse(self._too_many_to_keep(size + 16 * (columns + 2), "keep_years"))
        remarks = self._remarks(portfolio, programmes)

        def remarked(findings: list[Findings], years: int) -> list[Findings]:
            for found in findings:
                remarks(found, years)
            return findings

        if self.precision:
            outcomes = self._simulation(portfolio, programmes, context)
            return until_precise(self, lambda years: remarked(assess(*outcomes(years)), years))
        if should_stream(self.simulations * size, context) and not self._keeps_every_year(book):
            placements = [Placement(each, book.exposure()) for each in programmes]
            job = Pass(self._pooled(portfolio, programmes), placements, self.seed)
            with suppress(NeedsEveryYear):
                return remarked(stream(job, self.simulations, context, assess), self.simulations)
        return remarked(assess(*self.compute(portfolio, programmes, context)), self.simulations)

    def _simulation(
        self, portfolio: Named[Portfolio], programmes: Sequence[Programme], context: Context
    ) -> Callable[[int], tuple[Outcome, Iterator[Reinsured]]]:
        """The outcomes of any number of years."""
        portfolio = self._pooled(portfolio, programmes)
        book = portfolio.value
        if isinstance(book, JoinedPortfolio):

            def joined(years: int) -> tuple[Outcome, Iterator[Reinsured]]:
                plain = MonteCarlo(simulations=years, seed=self.seed)
                return book.join(programmes, partial(plain.compute, context=context), self.seed)

            return joined
        placements = [Placement(each, book.exposure()) for each in programmes]
        return Simulation(
            portfolio,
            placements,
            self.seed,
            self.variance_reduction,
            context,
            _focus=self.focus_level,
        ).outcomes


def _pooling() -> ModuleType:
    """It is imported only by a run that needs it."""
    from cedent_plugins.methods import _pooling

    return _pooling
