"""Treaties on the claims and events of a whole company.

Lines that no copula reorders against each other form a cell, and are drawn together row by row.
What a treaty covers of each cell moves with the cell's years, and adds up over the cells. Its
annual terms then apply to the sum.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from cedent.arrays import Array
from cedent.engine.cession import Cession
from cedent.engine.gauges import Gauge, gauged, ungauged
from cedent.engine.placement import Placement
from cedent.engine.reinsured import Recoveries, Reinsured
from cedent.errors import PluginError
from cedent.fields import Named
from cedent.kernels import Stream
from cedent.kinds.joined_portfolio import Simulate
from cedent.kinds.treaty import Programme
from cedent.outcomes.joined import Joined
from cedent.outcomes.outcome import Outcome
from cedent_plugins.portfolios.combined._together import Together
from cedent_plugins.portfolios.combined.joining import Company, Inside
from cedent_plugins.portfolios.combined.tree import Tree


def order_needed(
    book: Tree, placement: Placement, *, seen_later: bool = False
) -> Iterator[tuple[Cession, str]]:
    """Each cession that would need the order of losses across a copula, and why.

    With `seen_later`, something after the programme looks at what it leaves of each loss.
    """
    for part in book.parts:
        if part.combined:
            yield from order_needed(part.combined, part.placement, seen_later=True)
    stages = placement.stages if seen_later else placement.stages[: len(placement.head)]
    for stage in stages if book.cells[1:] else ():
        for cession in stage:
            if _within_one_cell(book, cession):
                continue
            if not cession.shown.additive:
                yield (
                    cession,
                    cession.shown.obstacle or "covers a loss according to the others in its year",
                )
            elif cession.shown.acts_on_totals and (seen_later or stage is not stages[-1]):
                yield cession, "has annual terms, so what it leaves depends on the order of losses"


def _within_one_cell(book: Tree, cession: Cession) -> bool:
    parts, bands = cession.exposure.parts, cession.scope.bands(cession.exposure)
    if bands is None:
        return False
    return sum(any((bands & parts[line]).any() for line in cell) for cell in book.cells) <= 1


def under_programmes(
    book: Tree, programmes: Sequence[Programme], simulate: Simulate, seed: int
) -> tuple[Outcome, Iterator[Reinsured]]:
    joining = _Joining(book, simulate, seed)
    return joining.company.gross, joining.under(programmes)


class _Joining:
    def __init__(self, book: Tree, simulate: Simulate, seed: int) -> None:
        self._book, self._simulate = book, simulate
        self._inner: dict[str, _Joining] = {}
        parts: dict[str, tuple[Outcome, Reinsured]] = {}
        gross: Outcome
        for part in book.parts:
            name = part.portfolio.name
            if part.combined:
                self._inner[name] = inner = _Joining(part.combined, simulate, seed)
                gross, reinsured = inner.company.gross, inner.under([part.treaties])
            else:
                gross, reinsured = simulate(part.portfolio, [part.treaties])
            parts[name] = gross, next(reinsured)
        groups = {key: [p.portfolio.name for p in members] for key, members in book.groups.items()}
        # Keyed by the parts, so that companies which differ only in their treaties share years.
        self.company: Company = Company(parts, groups, book.copula, Stream(seed, "copula", *parts))
        self._part_of = {x.name: part.portfolio.name for part in book.parts for x in part.lines()}

    def _arrange(self, line: str, figure: Outcome) -> Joined:
        if inner := self._inner.get(part := self._part_of[line]):
            figure = inner._arrange(line, figure)
        return self.company.arrange(part, figure)

    def under(self, programmes: Sequence[Programme]) -> Iterator[Reinsured]:
        book, exposure = self._book, self._book.kept_exposure()
        plans = []
        for programme in programmes:
            treaties, gauges = ungauged(programme)
            placement = Placement(treaties, exposure)
            is_random = any(each.draws for part in book.parts for each in part.cessions())
            if gauges and (is_random or any(order_needed(book, placement, seen_later=True))):
                gauges = tuple(each for each in gauges if each.of not in ("ceded", "net"))
            plans.append((placement, gauges))
        cells = [self._cell(lines, plans) for lines in book.cells]
        extremes = Together(book=book, lines=frozenset(book.origins)).extremes
        for placement, gauges in plans:
            inside = Inside()
            if placement.columns:
                inside = replace(
                    self._inside(placement, [next(c) for c in cells]), extremes=extremes()
                )
            found = self.company.under(placement, inside)
            if gauges:
                read = self._readings(len(gauges), [next(cell) for cell in cells], found)
                found = replace(found, treaties=found.treaties + read)
            yield found

    def _parts_in(self, lines: frozenset[str]) -> list[str]:
        return sorted({self._part_of[line] for line in lines})

    def _cell(
        self, lines: frozenset[str], plans: Sequence[tuple[Placement, Sequence[Gauge]]]
    ) -> Iterator[list[Recoveries]]:
        """For each plan in turn, the cell under its head, and under its gauges, if it has them."""
        names = self._parts_in(lines)
        by_part = [Gauge(of="net", statistic="total", applies_to={"part": (x,)}) for x in names]
        programmes = []
        for placement, gauges in plans:
            programmes += [gauged(placement.head, by_part)] if placement.columns else []
            programmes += [gauged(placement.programme, gauges)] if gauges else []
        cell = Named(" + ".join(sorted(lines)), Together(book=self._book, lines=lines))
        for reinsured in self._simulate(cell, programmes)[1]:
            yield [
                replace(each, covered=self._arrange(min(lines), each.covered))
                for each in reinsured.columns()
            ]

    def _inside(self, placement: Placement, cells: Sequence[list[Recoveries]]) -> Inside:
        count, left = placement.columns, dict[str, list[Outcome]]()
        for lines, cell in zip(self._book.cells, cells, strict=True):
            for name, each in zip(self._parts_in(lines), cell[count:], strict=True):
                left.setdefault(name, []).append(each.covered)
        covered = [_over_cells(np.add, [cell[i].covered for cell in cells]) for i in range(count)]
        totals = covered[: sum(map(len, placement.stages[: len(placement.head)]))]
        if any(np.any(x.values > self.company.net.values * (1 + 1e-9)) for x in totals):
            problem = "its parts drew other years together than alone; use monte_carlo or replay"
            raise PluginError(problem, self._book)
        return Inside(covered, {name: _over_cells(np.add, each) for name, each in left.items()})

    def _readings(
        self, count: int, cells: Sequence[list[Recoveries]], found: Reinsured
    ) -> list[Recoveries]:
        views = {"gross": self.company.gross, "ceded": found.ceded, "net": found.net}
        readings = []
        for place in range(-count, 0):
            gauge = (cession := cells[0][place].cession).treaty
            assert isinstance(gauge, Gauge)
            join = np.maximum if gauge.statistic == "largest" else np.add
            reading = _over_cells(join, [cell[place].covered for cell in cells])
            if isinstance(
                gauge.of, str
            ):  # The cells' extreme years are net of the parts' treaties.
                reading.tail_index = views[gauge.of].tail_index
            readings.append(Recoveries(cession, reading, reading.map(np.zeros_like, np.inf)))
        return readings


def _over_cells(join: Callable[[Array, Array], Array], figures: Sequence[Outcome]) -> Joined:
    """The sum or the largest, in each year, of figures that have been arranged."""
    first, *rest = cells = [each for each in figures if isinstance(each, Joined)]
    values = first.values
    for each in rest:
        values = join(values, each.values)
    twins = [each.twin for each in cells if each.twin]
    tail_index = min(each.tail_index for each in cells)
    return Joined(values, tail_index, twin=_over_cells(join, twins) if twins else None)
