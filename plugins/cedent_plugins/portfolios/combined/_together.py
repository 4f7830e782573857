"""Parts of a combined portfolio drawn row by row, for the treaties that look inside a year."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from cedent.engine.losses import Block, Exposure, Level, Losses, finest
from cedent.engine.simulation import simulated_losses
from cedent.fields import Named
from cedent.kernels import Stream
from cedent.kinds.portfolio import Extremes, Portfolio
from cedent.model import derived
from cedent_plugins.portfolios.combined.rows import Rows, by_date, interleaved
from cedent_plugins.portfolios.combined.tree import Tree

Draw = Callable[[Named[Portfolio], Level], list[Losses]]


class Together(Portfolio):
    """Some of a book's lines, which no copula reorders, after the treaties of its parts.

    Each line has the years that it has alone, so its figures can be set beside these.
    """

    book: Any
    lines: frozenset[str]
    reinsured: bool = True

    def exposure(self) -> Exposure:
        return self.book.kept_exposure() if self.reinsured else self.book.exposure()

    def rows_per_year(self) -> float:
        return sum(x.value.rows_per_year() for x in self.book.lines() if x.name in self.lines)

    def simulate(self, stream: Stream, years: int, level: Level) -> Block:
        """The stream must be a block's: its key starts with the seed, and ends with its number."""
        seed, first = int(stream.key[0]), int(stream.key[-1]) * years

        def draw(line: Named[Portfolio], needed: Level) -> list[Losses]:
            if needed == "events" and "events" not in line.value.features():
                needed = "claims"
            return simulated_losses(line, seed, first, first + years, needed)

        return self._block(draw, level, stream)

    def history(self) -> Block | None:
        return self._history

    @derived
    def _history(self) -> Block | None:
        pasts = {x.name: x.value.history() for x in self.book.lines() if x.name in self.lines}
        known = {name: past.losses for name, past in pasts.items() if past and past.losses}
        if len(known) < len(pasts) or not self.book.has_one_origin():
            return None
        block = self._block(lambda line, _: [known[line.name]], "claims", Stream())
        first = next(past for past in pasts.values() if past)
        return replace(
            block, weights=first.weights, samples=first.samples, consecutive=first.consecutive
        )

    def _block(self, draw: Draw, level: Level, stream: Stream) -> Block:
        rows = self._rows(self.book, draw, level, stream)
        return Block(rows.net.totals(), _as_known_to(self.book, rows.net), rows.gross)

    def _rows(self, book: Tree, draw: Draw, level: Level, stream: Stream) -> Rows:
        groups = []
        for members in book.groups.values():
            drawn = []
            for part in members:
                if self.lines.isdisjoint(line.name for line in part.lines()):
                    continue
                name, needed = part.portfolio.name, finest([level, part.placement.level])
                if inner := part.combined:
                    rows = self._rows(inner, draw, needed, stream.spawn(name))
                else:
                    rows = Rows.of(draw(part.portfolio, needed), name, self.book.origins[name])
                net = rows.net
                if self.reinsured:
                    left = part.placement.leaves(_as_known_to(part.portfolio.value, net))
                    net = replace(net, amount=left.amount)
                drawn.append(Rows(book.layout.losses(name, net), rows.gross))
            groups += [by_date(drawn)] if drawn else []
        return interleaved(groups, stream)

    def extremes(self) -> list[Extremes]:
        return list(self._extremes(self.book))

    def _extremes(self, book: Tree) -> Iterator[Extremes]:
        for part in book.parts:
            if self.lines.isdisjoint(line.name for line in part.lines()):
                continue
            inner = part.combined
            for each in self._extremes(inner) if inner else part.portfolio.value.extremes():
                losses = each.losses if inner else Rows.of([each.losses], "", 0).net
                losses = part.placement.leaves(losses) if self.reinsured else losses
                yield replace(each, losses=book.layout.losses(part.portfolio.name, losses))


def _as_known_to(book: Portfolio, losses: Losses) -> Losses:
    """A book that names no events leaves them to an hours clause."""
    return losses if "events" in book.features() else replace(losses, event=None)
