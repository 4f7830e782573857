"""Programmes that differ only in a last quota share, for the cost of one.

Such a share scales the net loss, and its loss ratio does not depend on its size. So the method
computes the rest of the programme once, and each share's figures are multiples of those.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NoReturn

from cedent.arrays import Array
from cedent.engine.account import Account
from cedent.engine.cession import Cession
from cedent.engine.losses import Exposure
from cedent.engine.placement import Placement
from cedent.engine.reinsured import Recoveries, Reinsured, YearFigure
from cedent.kinds.treaty import Programme
from cedent.outcomes.estimate import Estimate
from cedent.outcomes.outcome import LeftOut, Outcome
from cedent.outcomes.scaled import Scaled
from cedent_plugins.treaties.proportional import QuotaShare

_MOST_HELD = 4


class Sharing:
    def __init__(self, programmes: Sequence[Programme], exposure: Exposure) -> None:
        self._shares = [_last_share(each, exposure) for each in programmes]
        numbers: dict[Programme, int] = {}
        bases = [x[:-1] if share else x for x, share in zip(programmes, self._shares, strict=True)]
        self._bases = [numbers.setdefault(base, len(numbers)) for base in bases]
        self._holding = _holding(self._bases)
        turns = zip(bases, self._bases, self._holding, strict=False)
        self.needed = [base for base, number, held in turns if number not in held]
        """What the method must compute."""

    def spread(self, computed: Iterator[Reinsured]) -> Iterator[Reinsured]:
        """Each programme's losses from those `needed`; of a ceded loss, perhaps only the mean."""
        held: dict[int, Reinsured] = {}
        for base, share, kept in zip(self._bases, self._shares, self._holding[1:], strict=True):
            if base not in held:
                held[base] = _remembering(next(computed))
            reinsured, held = held[base], {key: held[key] for key in kept}
            yield _with_share(reinsured, share) if share else reinsured


def _last_share(programme: Programme, exposure: Exposure) -> Cession | None:
    """The quota share that ends it, if that just scales the rest."""
    last = programme[-1] if programme else None
    if type(last) is not QuotaShare or last.applies_to or last.event_limit:
        return None
    if last.loss_corridor or last.premium is not None:
        return None
    # It must take a plain share of the premium, and its year must be told by its loss alone.
    cessions = Placement(programme, exposure).cessions
    is_tied = any(each.readings or each.clauses.common_account for each in cessions)
    return None if is_tied or cessions[-1].carries_deficit else cessions[-1]


def _holding(bases: Sequence[int]) -> list[list[int]]:
    """Which results are in memory before each is asked for, and after the last."""
    last_use = {base: turn for turn, base in enumerate(bases)}
    holding: list[list[int]] = [[]]
    for turn, base in enumerate(bases):
        held = dict.fromkeys([*holding[-1], base])
        holding.append([each for each in held if last_use[each] > turn][:_MOST_HELD])
    return holding


def _remembering(reinsured: Reinsured) -> Reinsured:
    treaties = [Recoveries(r.cession, r.covered, Scaled(r.paid)) for r in reinsured.treaties]
    return Reinsured(Scaled(reinsured.ceded), Scaled(reinsured.net), treaties, reinsured.joint)


def _with_share(base: Reinsured, cession: Cession) -> Reinsured:
    assert isinstance(base.net, Scaled)
    assert isinstance(cession.share, float)
    paid = base.net.times(cession.share)
    ceded = _KnownByMean(base.ceded, paid)
    treaties = [*base.treaties, _Share(cession, paid, paid)]
    share, place = cession.share, len(base.treaties)

    def joint(figure: YearFigure, tail_index: float) -> Outcome:
        assert base.joint
        return base.joint(_AfterShare(figure, share, place), tail_index)

    return Reinsured(ceded, base.net.times(1 - share), treaties, base.joint and joint)


@dataclass(frozen=True)
class _AfterShare:
    """A figure of the whole programme, as one of the programme without its last share."""

    figure: YearFigure
    share: float
    place: int

    @property
    def reads(self) -> tuple[int, ...]:
        return tuple(each for each in self.figure.reads if each != self.place)

    @property
    def rising(self) -> bool:
        return self.figure.rising

    def __call__(self, net: Array, covered: Sequence[Array]) -> Array:
        return self.figure(net * (1 - self.share), [*covered, net * self.share])


@dataclass(frozen=True, eq=False)
class _Share(Recoveries):
    covered: Scaled

    def account(self) -> Account:
        cession, commission = self.cession, Estimate(0.0)
        if cession.treaty.commissions and (subject := cession.exposure.total_premium):
            on_all = partial(cession.commission, premium=subject)
            figure = partial(self.covered.whole.expectation, on_all, growth=0)
            commission = self.covered.remembered((cession.treaty.commissions, subject), figure)
        return Account(Estimate(cession.premium or 0.0), Estimate(0.0), commission)


class _KnownByMean(Outcome):
    """A sum of outcomes whose joint law is not known."""

    def __init__(self, *parts: Outcome) -> None:
        self.parts = parts

    def mean(self) -> Estimate:
        return sum((part.mean() for part in self.parts), Estimate(0.0))

    def _unknown(self, *arguments: object, **keywords: object) -> NoReturn:
        raise LeftOut("only the mean of the ceded loss is computed here; use a losses analysis")

    _expectation = quantile = distorted_mean = map = masses = _unknown
