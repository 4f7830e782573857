"""What has been simulated, kept so that only what a parameter touches is simulated again."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, cast

from cedent.context import Context
from cedent.engine.runner import Runner
from cedent.fields import Named
from cedent.kinds.portfolio import Portfolio
from cedent.kinds.risk import Risk
from cedent.kinds.treaty import Programme
from cedent.years import Years
from cedent_plugins.methods.monte_carlo import MonteCarlo
from cedent_plugins.risks._pieces import Drawn, Group, Piece, Simulated
from cedent_plugins.risks.underwriting import Book, settled

_KEPT_BYTES = 320 << 20
_SEED_STEP = 1 << 64
"""Each future year has a seed of its own, far from any that a user would choose."""


class _Entry(NamedTuple):
    value: Any
    size: int
    """In bytes."""
    lasts: bool
    """It holds every future year, so it is needed until the last."""


class Store:
    """Everything stays until `trim`, which drops what has gone unused for longest."""

    def __init__(self) -> None:
        self._entries: dict[Hashable, _Entry] = {}

    def __contains__(self, key: Hashable) -> bool:
        return key in self._entries

    def __getitem__(self, key: Hashable) -> Any:
        self._entries[key] = entry = self._entries.pop(key)
        return entry.value

    def put(self, key: Hashable, value: object, size: int, *, lasts: bool = False) -> None:
        self._entries[key] = _Entry(value, size, lasts)

    def trim(self, *, between_years: bool) -> None:
        entries = sorted(self._entries.items(), key=lambda pair: pair[1].lasts)
        size = sum(entry.size for _, entry in entries)
        for key, entry in entries:
            if size <= _KEPT_BYTES or (entry.lasts and between_years):
                break
            size -= self._entries.pop(key).size


@dataclass(frozen=True)
class FutureYear:
    """One year of one run."""

    number: int
    horizon: int
    first_method: MonteCarlo
    """That of the first year, whose claims are those of any other analysis with its seed."""
    store: Store
    context: Context
    books: Sequence[Book]
    """Those of all the runs that share this method. One pass over the claims serves them."""

    @property
    def method(self) -> MonteCarlo:
        seed = self.first_method.seed + (self.number - 1) * _SEED_STEP
        return self.first_method.model_copy(update={"seed": seed})

    def simulate(self, risk: Risk, name: str) -> Years:
        lasts = risk.has_memory()
        method = self.first_method if lasts else self.method
        horizons = range(1, self.horizon + 1 if lasts else 1)
        if (key := (risk, name, method, horizons)) not in self.store:
            years = Runner(risk, name, method, self.context, horizons).years(method.simulations)
            self.store.put(key, years, sum(x.nbytes for x in years.columns.values()), lasts=lasts)
        return cast(Years, self.store[key])

    def settle(self, portfolio: Named[Portfolio], programme: Programme) -> Drawn:
        method = self.method
        if (portfolio, programme, method) not in self.store:
            wanted = dict.fromkeys(b.programme for b in self.books if b.portfolio == portfolio)
            lacking = [each for each in wanted if (portfolio, each, method) not in self.store]
            gross, outcomes = method.compute(portfolio, lacking, self.context)
            for each, reinsured in zip(lacking, outcomes, strict=True):
                drawn = settled(gross, reinsured, by_line=self.number == 1)
                self.store.put((portfolio, each, method), drawn, _size(drawn))
        return cast(Drawn, self.store[portfolio, programme, method])


def _size(drawn: Drawn) -> int:
    return drawn.loss.values.nbytes * (2 + len(drawn.lines) + len(drawn.owed) + len(drawn.carrying))


def columns_held(tree: Group, horizon: int) -> dict[Hashable, int]:
    """About how many figures a run holds for each simulation, by what other runs may share."""
    pieces = list(tree.pieces())
    return dict(_columns(pieces, horizon)) | {tree.ranked_by: 6 * len(pieces), object(): 8}


def _columns(pieces: Iterable[Piece], horizon: int) -> Iterable[tuple[Hashable, int]]:
    for piece in pieces:
        if isinstance(piece, Book):
            treaties = sum(len(treaty.parts()) for treaty in piece.programme)
            yield (piece.portfolio, piece.programme), 4 + 3 * treaties
        elif isinstance(piece, Simulated):
            yield piece.risk, 2 * (horizon if piece.risk.has_memory() else 1)
