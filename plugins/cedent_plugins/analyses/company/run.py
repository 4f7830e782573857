"""Companies taken through their years side by side, so that they share what they can."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Literal

import numpy as np

from cedent.arrays import Array
from cedent.context import Context
from cedent.engine.ranks import Order, sum_of
from cedent.engine.runner import MOST_BYTES
from cedent.errors import refuse
from cedent.kernels import Stream
from cedent.kinds.analysis import Row
from cedent.model import scope_of
from cedent.outcomes.joined import Joined
from cedent.years import Years
from cedent_plugins._maths.cash_flows import forward_rates
from cedent_plugins.analyses.company.capital import Capital, FirstYear
from cedent_plugins.analyses.company.carried import Carried
from cedent_plugins.analyses.company.checks import treaties_by_risk
from cedent_plugins.analyses.company.dependence import agreements, joined
from cedent_plugins.analyses.company.own_funds import OwnFunds
from cedent_plugins.analyses.company.store import FutureYear, Store, columns_held
from cedent_plugins.analyses.company.terms import CompanyTerms
from cedent_plugins.risks._pieces import Carrying, Drawn, Piece, Simulated, summed
from cedent_plugins.risks.underwriting import Book

Detail = Literal["scr", "ruin", "all"]
"""How much is wanted of a run: its SCR, its chance of ruin too, or every table."""

_BYTES_SIDE_BY_SIDE = 3 << 30


class Run:
    """One company's simulated years. Each year is measured as it passes, and then dropped."""

    capital: Capital

    def __init__(
        self,
        company: CompanyTerms,
        context: Context,
        detail: Detail,
        modules: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        """`modules` are sets of risks whose joint capital is wanted too."""
        self.company, self.context, self.detail = company, context, detail
        self.method = company.sampling
        """That of the company, once it knows the programmes of the runs beside this one."""
        self.last_year = 1 if detail == "scr" else company.horizon
        self.projection: list[Row] = []
        self.agreements: dict[str, float] = {}
        """For groups that are ranked gross, the correlation of that total with their loss."""
        self._modules = modules or {}
        self._rates = forward_rates(company.curve, company.horizon).tolist()
        self._funds: OwnFunds | None = None
        self._pasts: dict[Piece, Array] = {}
        self._carried: dict[tuple[Piece, str], Carried] = {}
        self._kept: dict[str, list[Array]] = defaultdict(list)
        if context.keep_years:
            # The rows, their stack and the DataFrame each hold a copy.
            most = MOST_BYTES // (24 * company.horizon * (len(company.risks) + 4))
            problem = f"keep_years would take over {MOST_BYTES >> 30} GiB"
            refuse(company.sampling.limit_faults(most, problem))

    def advance(self, year: FutureYear) -> None:
        drawn = {piece: piece.draw(year) for piece in self.company.tree.pieces()}
        orders, rate = self._orders(drawn, year), self._rates[year.number - 1]
        by_piece = self._losses(drawn, orders)
        for piece, each in drawn.items():
            for treaty in each.carrying:
                cost = self._carry(piece, treaty, orders[piece], year)
                if year.number > 1:
                    by_piece[piece] = summed([by_piece[piece], cost])
        self._pasts = {
            piece: loss.values + self._pasts.get(piece, 0)
            for piece, loss in by_piece.items()
            if isinstance(piece, Simulated) and piece.risk.has_memory()
            if year.number < self.last_year
        }
        parts: dict[str, dict[str, Joined]] = {name: {} for name in self.company.risks}
        for piece, loss in by_piece.items():
            parts[piece.setting.name][piece.line] = loss
        losses = {name: sum_of(own) for name, own in parts.items()}
        if year.number == 1:
            errors = {piece.setting.name: each.price_error for piece, each in drawn.items()}
            lines = _lines(drawn, orders, by_piece)
            self._measure(FirstYear(losses, errors, self.company.measure, 1 / (1 + rate)), lines)
            if self.detail == "all":
                keys = {piece: each.key for piece, each in drawn.items()}
                self.agreements = dict(agreements(self.company.tree, keys, orders, by_piece))
        if self.detail != "scr":
            self._project(losses, rate, year)

    def _carry(self, piece: Piece, treaty: Carrying, order: Order, year: FutureYear) -> Joined:
        """Deficits stay with the company's paths, so they are carried after the joining."""
        carried = self._carried.setdefault((piece, treaty.cession.name), Carried(treaty))
        paid, earned = order.arrange(treaty.paid), order.arrange(treaty.earned)
        return carried.cost(treaty, paid, earned, piece.scale(year))

    def _measure(self, first: FirstYear, lines: Iterator[tuple[str, str, Joined]]) -> None:
        self.capital = first.capital(self.company.own_funds)
        if self.detail == "all":
            first.explain(self.capital, lines, self._modules)

    def _orders(self, drawn: Mapping[Piece, Drawn], year: FutureYear) -> dict[Piece, Order]:
        """No programme changes a rank, so all programmes share one joining."""
        tree, method = self.company.tree, year.method
        if (key := (tree.ranked_by, method, year.horizon)) not in year.store:
            keys = {piece: each.key for piece, each in drawn.items()}
            orders = joined(tree, keys, Stream(method.seed, "company"))
            for piece, each in drawn.items():
                if each.past is not None:
                    pasts = each.past, self._pasts[piece]
                    orders[piece] = orders[piece].given_the_past(each.key.values, *pasts)
            size = 8 * method.simulations * sum(x.years is not None for x in orders.values())
            year.store.put(key, [orders[piece] for piece in drawn], size)
        return dict(zip(drawn, year.store[key], strict=True))

    def _losses(
        self, drawn: Mapping[Piece, Drawn], orders: Mapping[Piece, Order]
    ) -> dict[Piece, Joined]:
        losses = {piece: orders[piece].arrange(each.loss) for piece, each in drawn.items()}
        owed = {
            (piece.setting.name, piece.within(treaty)): orders[piece].arrange(amounts)
            for piece, each in drawn.items()
            for treaty, amounts in each.owed.items()
            if piece.setting.may_default
        }
        treaties = treaties_by_risk(self.company.risks)
        for piece, score in losses.items():
            if default := self.company.defaults.get(piece.setting.name):
                shares = default.shares(treaties).items()
                losses[piece] = default.loss(score, [(share, owed[key]) for key, share in shares])
        return losses

    def _project(self, losses: Mapping[str, Joined], rate: float, year: FutureYear) -> None:
        funds = self._funds = self._funds or OwnFunds(self.company)
        funds.advance(total := sum_of(losses), rate)
        if self.detail == "all" or year.number == self.last_year:
            row = funds.chances() | (funds.fan() if self.detail == "all" else {})
            self.projection.append({"year": year.number, **row})
        if self.context.keep_years:
            for name, loss in losses.items():
                self._kept[f"{name}.profit"].append(-loss.values)
            self._kept["profit"].append(-total.values)
            self._kept["own_funds"].append(funds.amounts().values)
        if year.number == self.last_year:
            self._funds, self._carried = None, {}

    @property
    def years(self) -> Years | None:
        if not self._kept:
            return None
        if self.last_year == 1:
            return Years({name: rows[0] for name, rows in self._kept.items()})
        horizons = tuple(range(1, self.last_year + 1))
        return Years({name: np.array(rows) for name, rows in self._kept.items()}, horizons)


def _lines(
    drawn: Mapping[Piece, Drawn], orders: Mapping[Piece, Order], losses: Mapping[Piece, Joined]
) -> Iterator[tuple[str, str, Joined]]:
    """The finest parts of the loss, each with its risk and its line, and arranged in its turn."""
    for piece, each in drawn.items():
        for name, line in each.lines.items():
            yield piece.setting.name, piece.within(name), orders[piece].arrange(line)
        if not each.lines:
            yield piece.setting.name, piece.line, losses[piece]


def simulate(runs: Sequence[Run]) -> None:
    """Take every run to its last year."""
    for given in dict.fromkeys(run.method for run in runs):
        alike = [run for run in runs if run.method == given]
        # The ranks of a book are kept by method, so its pooled years must not depend on the run.
        method = given._serving(book for run in alike for book in run.company._books())
        for run in alike:
            run.method = method
    for batch in _batches(runs):
        store: Store = scope_of(batch[0].company).cache.setdefault(Store, Store())
        for number in range(1, max(run.last_year for run in batch) + 1):
            going = [run for run in batch if number <= run.last_year]
            books = [p for run in going for p in run.company.tree.pieces() if isinstance(p, Book)]
            for run in going:
                horizon, method = run.company.horizon, run.method
                run.advance(FutureYear(number, horizon, method, store, run.context, books))
            store.trim(between_years=True)
        store.trim(between_years=False)


def _batches(runs: Sequence[Run]) -> Iterator[list[Run]]:
    """Runs with one method, and as many of them as memory can hold side by side."""
    by_method: dict[Hashable, list[Run]] = defaultdict(list)
    for run in runs:
        by_method[run.company.sampling].append(run)
    for alike in by_method.values():
        most = _BYTES_SIDE_BY_SIDE // (8 * alike[0].company.sampling.simulations)
        batch, held = list[Run](), dict[Hashable, int]()
        for run in alike:
            own = columns_held(run.company.tree, run.company.horizon)
            if batch and sum((held | own).values()) > most:
                yield batch
                batch, held = [], {}
            batch.append(run)
            held |= own
        yield batch
