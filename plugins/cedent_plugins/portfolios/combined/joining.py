"""The parts' simulated years, put side by side and then reinsured as one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from cedent.engine.cession import Cession
from cedent.engine.placement import Placement
from cedent.engine.ranks import Ranks, sum_of
from cedent.engine.reinsured import Reinsured, YearFigure
from cedent.kernels import Stream
from cedent.kinds.copula import Copula
from cedent.kinds.portfolio import Extremes
from cedent.outcomes.joined import Joined
from cedent.outcomes.outcome import Outcome


def on_part(part: str, cession: Cession) -> Cession:
    """The cession as the results name it."""
    tower = cession.tower and f"{part}/{cession.tower}"
    return replace(cession, name=f"{part}/{cession.name}", tower=tower)


@dataclass(frozen=True, eq=False)
class Inside:
    """What is known of the treaties on the whole that look inside a year, if there are any."""

    covered: Sequence[Joined] = ()
    left: Mapping[str, Joined] = field(default_factory=dict)
    """What they leave of each part."""
    extremes: Sequence[Extremes] = ()

    @property
    def twin(self) -> "Inside":
        left = {name: each.twin or each for name, each in self.left.items()}
        return Inside([each.twin or each for each in self.covered], left, self.extremes)


class Company:
    """Each part's year moves as a whole, by the rank of its gross loss or of its group's."""

    def __init__(
        self,
        parts: Mapping[str, tuple[Outcome, Reinsured]],
        groups: Mapping[str, Sequence[str]],
        copula: Copula | None,
        stream: Stream,
    ) -> None:
        keys = {
            group: _total([parts[name][0] for name in names]) for group, names in groups.items()
        }
        self._ranks = Ranks(keys, copula, stream)
        self._groups = {name: group for group, names in groups.items() for name in names}
        own = {name: reinsured for name, (_, reinsured) in parts.items()}
        self.gross = sum_of({name: self.arrange(name, each) for name, (each, _) in parts.items()})
        self._ceded = sum_of({name: self.arrange(name, each.ceded) for name, each in own.items()})
        self.net = sum_of({name: self.arrange(name, each.net) for name, each in own.items()})
        self._treaties = [
            replace(
                each,
                cession=on_part(name, each.cession),
                covered=self.arrange(name, each.covered),
                paid=self.arrange(name, each.paid),
            )
            for name, reinsured in own.items()
            for each in reinsured.treaties
        ]
        self._readings = [
            self.arrange(name, x.covered) for name in own for x in own[name].readings()
        ]

    def arrange(self, part: str, figure: Outcome) -> Joined:
        """Any figure of that part's years, in the company's order."""
        return self._ranks.arrange(self._groups[part], figure)

    def under(self, placement: Placement, inside: Inside) -> Reinsured:
        """The losses after the parts' treaties, and then those on the whole."""
        whole = _reinsured(placement, self._ceded, self.net, inside)
        treaties = self._treaties + whole.treaties
        figures = [whole.net, *(each.covered for each in treaties), *self._readings]
        figures += inside.covered[sum(map(len, placement.stages[: len(placement.head)])) :]
        return replace(whole, treaties=treaties, joint=partial(_joint, figures))


def _total(parts: Sequence[Any]) -> Outcome:
    """The gross loss of a group, whose parts have the same years."""
    if len(parts) == 1:
        return parts[0]
    values = np.sum([part.values for part in parts], axis=0)
    return Joined(values, min(part.tail_index for part in parts))


def _joint(outcomes: Sequence[Any], figure: YearFigure, tail_index: float) -> Joined:
    """From the joined net loss and each treaty's covered total, and likewise from their twins."""
    net, *covered = (each.values for each in outcomes)
    twins = [each.twin for each in outcomes]
    twin = _joint(twins, figure, tail_index) if all(twins) else None
    return outcomes[0].adjusted(figure(net, covered), tail_index, twin)


def _reinsured(placement: Placement, ceded: Joined, net: Joined, inside: Inside) -> Reinsured:
    """Treaties on `net`. Parts share the recoveries on annual totals in proportion to losses."""
    head = [each.values for each in inside.covered]
    whole = Reinsured.on_totals(placement, net, head, inside.extremes)
    left, taken = whole.net, whole.ceded
    assert isinstance(left, Joined)
    assert isinstance(taken, Joined)
    parts, total = net.parts, net.values
    if inside.left:
        known = sum(each.values for each in inside.left.values()) > 0
        parts = {name: np.where(known, inside.left[name].values, x) for name, x in parts.items()}
        total = np.sum([*parts.values()], axis=0)
    kept = np.divide(left.values, total, out=np.ones_like(left.values), where=total > 0)
    left.parts = {name: part * kept for name, part in parts.items()}
    both = sum_of({"parts": ceded, "whole": taken})
    both.parts = {key: ceded.parts[key] + (net.parts[key] - x) for key, x in left.parts.items()}
    whole = replace(whole, ceded=both)
    if ceded.twin and net.twin:
        twin = _reinsured(placement, ceded.twin, net.twin, inside.twin)
        for outcome, other in zip(_outcomes(whole), _outcomes(twin), strict=True):
            outcome.twin = other
    return whole


def _outcomes(reinsured: Reinsured) -> list[Joined]:
    by_treaty = [figure for each in reinsured.treaties for figure in (each.covered, each.paid)]
    figures = reinsured.ceded, reinsured.net, *by_treaty
    return [figure for figure in figures if isinstance(figure, Joined)]
