"""Pooling small claims, so that a year's cost no longer follows its number of claims.

`cedent.engine.sight` says which claims the treaties cannot tell apart, `split` sets thresholds and
tabulates the sums below them, and `portfolio` draws the years.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cedent.engine.placement import Placement
from cedent.engine.sight import Sight
from cedent.fields import Named
from cedent.kinds.analysis import Findings
from cedent.kinds.catalogued_portfolio import CataloguedPortfolio
from cedent.kinds.joined_portfolio import JoinedPortfolio
from cedent.kinds.portfolio import Portfolio, Sources
from cedent.kinds.treaty import Programme
from cedent.model import scope_of
from cedent.outcomes.estimate import Estimate
from cedent_plugins.methods._pooling.portfolio import Plan, Pooled
from cedent_plugins.methods._pooling.split import by_class, draws_a_year, pools

Sights = Mapping[tuple[str, int], Sight]
"""By a portfolio's name and its number of bands."""

_MOST_BANDS = 2000
_MOST_PLANS_KEPT = 64
_FEWEST_YEARS_PLANNED = 10**7
"""All shorter runs share one lattice, so that a longer run begins with a shorter one."""
# These three costs are in plainly drawn claims.
_COST_OF_A_YEAR, _COST_OF_A_SOURCE, _COST_OF_A_RUN = 20, 5e5, 5e6


class Thresholds(str):
    """The note that gives them. It holds only for the programmes that were pooled together."""


@dataclass(frozen=True, eq=False)
class _Line:
    """A portfolio that is not made of others, with what the treaties see of it."""

    name: str
    book: Portfolio
    sources: Sources
    sight: Sight

    @property
    def key(self) -> tuple[str, int]:
        return self.name, len(self.sight.limits)


@dataclass(frozen=True, eq=False)
class Pooling:
    """A portfolio as it is simulated, and what the findings must say of that."""

    portfolio: Named[Portfolio]
    notes: list[str]
    distance: float
    """Of the worst lattice from its true law."""

    @classmethod
    def of(
        cls,
        portfolio: Named[Portfolio],
        programmes: Sequence[Programme],
        also: Sights,
        years: int,
        stratified: bool = False,
    ) -> "Pooling":
        """For these programmes and those `also` seen, with a bias under a tenth of any error."""
        tolerance = 0.1 / math.sqrt(max(years, _FEWEST_YEARS_PLANNED))
        pooled, notes, distance = {}, list[str](), 0.0
        for name, line in _lines(portfolio, programmes):
            if isinstance(line, str):
                notes.append(f"the small claims of {name} are not pooled, because {line}")
                continue
            sight = also[line.key] | line.sight if line.key in also else line.sight
            if sight.obstacle or not (plan := _plan(line, sight, tolerance, stratified)):
                why = sight.obstacle or "they are too few, or their total too uneven, for a lattice"
                notes.append(f"the small claims of {name} are not pooled, because {why}")
                continue
            pooled[name] = Pooled(book=line.book, plan=plan)
            notes.append(_described(name, plan))
            distance = max(distance, *(each.total.distance for each in plan.pools if each.total))
        book = portfolio.value
        if pooled and isinstance(book, JoinedPortfolio):
            book = book._replacing(pooled)
        return cls(Named(portfolio.name, pooled.get(portfolio.name, book)), notes, distance)

    def add_to(self, found: Findings, years: int) -> None:
        """Add the notes, and widen each sampling error by the most that the lattices could bias."""
        found.notes += self.notes
        ratio = self.distance * math.sqrt(years)
        for row in (row for rows in found.tables.values() for row in rows):
            for column, cell in row.items():
                if isinstance(cell, Estimate) and cell.noise is not None:
                    bias = ratio * (cell.error - cell.tolerance)
                    row[column] = replace(cell, tolerance=cell.tolerance + bias)


def sights_of(books: Iterable[tuple[Named[Portfolio], Programme]], also: Sights) -> Sights:
    """Those `also` seen, joined with those of each programme on its portfolio."""
    programmes: dict[int, tuple[Named[Portfolio], list[Programme]]] = {}
    for portfolio, programme in books:
        programmes.setdefault(id(portfolio.value), (portfolio, []))[1].append(programme)
    sights = dict(also)
    for portfolio, own in programmes.values():
        for _, line in _lines(portfolio, own):
            if not isinstance(line, str):
                sights[line.key] = sights.get(line.key, line.sight) | line.sight
    return sights


def speedup(portfolio: Named[Portfolio], programmes: Sequence[Programme], years: int) -> float:
    """About how many times as fast a run would be with pooling. No lattice is built for this."""
    plain = portfolio.value.rows_per_year()
    draws, setup = plain + _COST_OF_A_YEAR, _COST_OF_A_RUN
    for _, line in _lines(portfolio, programmes):
        if not isinstance(line, str) and not line.sight.obstacle:
            classes = by_class(line.sources.random, line.sight)
            draws += sum(map(draws_a_year, classes)) + len(classes) - line.book.rows_per_year()
            setup += _COST_OF_A_SOURCE * len(line.sources.random)
    return plain * years / (draws * years + setup)


def _lines(
    portfolio: Named[Portfolio], programmes: Sequence[Programme]
) -> Iterator[tuple[str, _Line | str]]:
    """Each line by its name, or why it cannot be pooled whatever the treaties."""
    book, distinct = portfolio.value, list(dict.fromkeys(programmes)) or [()]
    lines: Sequence[tuple[Named[Portfolio], list[list[Placement]]]]
    if not isinstance(book, JoinedPortfolio):
        lines = [(portfolio, [[Placement(each, book.exposure())] for each in distinct])]
    elif not (lines := book._routes(distinct)):
        yield portfolio.name, f"a {book.type_name} portfolio does not show its parts"
    for line, routes in lines:
        if isinstance(sources := _sources(line.value), str):
            yield line.name, sources
            continue
        bands, claims = _bands(line.value, sources), line.value.rows_per_year()
        sight = Sight.blind(bands)
        for route in {each[-1].head: each for each in routes}.values():
            sight |= Sight.of(route, line.name, bands, claims)
        yield line.name, _Line(line.name, line.value, sources, sight)


def _sources(book: Portfolio) -> Sources | str:
    """Those that have claims, or why they cannot stand for the portfolio."""
    many = f"it has over {_MOST_BANDS:,} rows; gather its policies into bands"
    exposure = book.exposure()
    if _bands(book, Sources(())) > _MOST_BANDS:
        return many
    if book.features() & {"events", "dates"} or exposure.labels or exposure.parts:
        return "its claims have events, dates or labels"
    if "claims expenses" in book.features() and exposure.expense_share is None:
        return "each claim has expenses of its own"
    # A subclass that draws its own years may have inherited sources that do not describe them.
    owner = next(vars(x) for x in type(book).__mro__ if {"simulate", "sources"} & vars(x).keys())
    sources = None
    if "sources" in owner and not isinstance(book, CataloguedPortfolio):
        sources = book.sources()
    if sources is None or any(each.events for each in sources.random):
        return "it is not known to be a sum of independent claims"
    if not all(each.size.independent_draws() for each in sources.random):
        return "the claims of a year share something random, such as uncertain parameters"
    if _bands(book, sources) > _MOST_BANDS:
        return many
    random = tuple(x for x in sources.random if x.count.moment(1) and x.scale and x.cap)
    if not all(math.isfinite(each.count.moment(1)) for each in random):
        return "their expected number is infinite"
    return replace(sources, random=random) if random else "it has none"


def _bands(book: Portfolio, sources: Sources) -> int:
    exposure = book.exposure()
    arrays: list[Any] = [exposure.sum_insured, exposure.premium, sources.fixed]
    return max([*map(np.size, arrays), *((each.band or 0) + 1 for each in sources.random)])


def _plan(line: _Line, sight: Sight, tolerance: float, stratified: bool) -> Plan | None:
    """It is kept for a company's later years, and for the later points of a search."""
    kept: dict[object, Any] = scope_of(line.book).cache.setdefault(Plan, {})
    if (key := (id(line.book), sight, tolerance, stratified)) not in kept:
        classes = [list(pools(each, tolerance)) for each in by_class(line.sources.random, sight)]
        saves = any(pool.total for own in classes for pool in own)
        if len(kept) >= _MOST_PLANS_KEPT:
            del kept[next(iter(kept))]
        # Holding the portfolio keeps its id from being used again.
        kept[key] = Plan(classes, line.sources, sight, stratified) if saves else None, line.book
    return kept[key][0]


def _described(name: str, plan: Plan) -> Thresholds:
    splits = [each for pool in plan.pools for each in pool.splits]
    tops = [each.small.top for each in splits if each.threshold]
    low, high = (_rounded(pick(tops)) for pick in (min, max))
    amounts = high if low == high else f"between {low} and {high}, by band,"
    single = sum(each.expected * each.chance for each in splits)
    return Thresholds(
        f"the claims of {name} up to {amounts} are pooled, which leaves {_rounded(single)} of "
        f"{_rounded(sum(each.expected for each in splits))} a year to be drawn one by one"
    )


def _rounded(number: float) -> str:
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"
