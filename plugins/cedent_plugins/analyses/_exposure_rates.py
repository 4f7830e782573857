"""A programme's expected losses on a profile, from the limited means of its claims."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from cedent.arrays import Array, Integers
from cedent.engine.cession import Cession
from cedent.engine.placement import Placement
from cedent.kinds.portfolio import Sources
from cedent.kinds.treaty import Programme, Treaty
from cedent_plugins._maths.lattices.head import Head, Slope
from cedent_plugins._maths.piecewise import ClaimFunction, Function
from cedent_plugins.portfolios._bands import Bands
from cedent_plugins.treaties._layer import Layer
from cedent_plugins.treaties.excess_of_loss import Tower

_ROUNDING = 1e-10
_PROBES = np.concatenate([[1e-9, 1e-6, 1e-3], np.linspace(0.02, 0.98, 25), [1 - 1e-3, 1 - 1e-7]])


@dataclass(frozen=True, eq=False)
class Segments:
    """Functions of a claim, one to a row, that are straight from each start to the next."""

    starts: Array
    values: Array
    """Just after each start."""
    slopes: Array
    jumps: tuple[Array, Array]
    """Up to each start, and just after it."""

    @classmethod
    def of(cls, function: Function, breaks: Array) -> "Segments":
        """Each line is measured well inside its ends."""
        starts = np.unique(np.append(0, breaks[(breaks > 1e-9) & (breaks < np.inf)]))
        starts = starts[np.append(True, np.diff(starts) > 1e-12 * starts[1:])]
        widths = np.append(np.diff(starts), 4 * max(starts[-1], 1))
        places = np.ravel([starts + part * widths for part in (0.25, 0.75, 0)])
        (near, far, at), ends = np.split(function(places), 3, axis=1), starts + widths
        slopes = np.where(abs(far - near) > 1e-13 * ends, 2 * (far - near) / widths, 0)
        values = near - slopes * widths / 4
        arriving = np.pad((values + slopes * widths)[:, :-1], ((0, 0), (1, 0)))
        up_to, after = (x * (abs(x) > _ROUNDING * ends) for x in (at - arriving, values - at))
        return cls(starts, values, slopes, (up_to, after))

    def follow(self, function: Function) -> bool:
        """Whether the function keeps to these lines, near their ends and far beyond the last."""
        inside = self.starts[:-1, None] + np.diff(self.starts)[:, None] * _PROBES
        x = np.append(inside, self.starts[-1] + np.geomspace(1e-3, 1e20, 100))
        i = np.searchsorted(self.starts, x, "right") - 1
        lines = self.values[:, i] + self.slopes[:, i] * (x - self.starts[i])
        return bool(np.all(abs(function(x) - lines) <= _ROUNDING * x + 1e-14 * self.starts[-1]))


def for_losses_alone(treaty: Treaty) -> Treaty:
    """The treaty without the clauses that move only its premium or its price."""
    if isinstance(treaty, Tower):
        layers = tuple(map(for_losses_alone, treaty.layers))
        is_same = all(new is old for new, old in zip(layers, treaty.layers, strict=True))
        return treaty if is_same else treaty.model_copy(update={"layers": layers})
    if not isinstance(treaty, Layer):
        return treaty
    keys = ["pro_rata_as_to_time", "undated_losses", "discount_rate"]
    keys += [] if treaty._term("index_clause") else ["payment_pattern"]
    dropped = {key: None for key in keys if treaty._term(key) is not None}
    return treaty.model_copy(update=dropped) if dropped else treaty


class Rating:
    """A programme in three parts: shares of each risk, treaties on each claim, and quota shares.

    What the middle part pays is piecewise linear in the claim that the first part leaves. So its
    mean is a sum of slopes times differences of limited means, and of jumps times their chances.
    """

    def __init__(self, programme: Programme, bands: Bands, expense_share: float | None) -> None:
        exposure = replace(bands.exposure, expense_share=expense_share)
        self.bands, self.placement = bands, Placement(programme, exposure)
        self.with_expenses = 1 / (1 - (expense_share or 0.0))
        stages, depth = self.placement.stages, len(self.placement.head)
        self.slopes = {cession: Slope.of(cession) for cession in self.placement.cessions}
        shares = itertools.takewhile(lambda stage: all(c.shown.pro_rata for c in stage), stages)
        first = len(list(shares))
        self.before, self.after = stages[:first], stages[max(first, depth) :]
        self.middle = [cession for stage in stages[first:depth] for cession in stage]
        left = self.middle[0].exposure if self.middle else exposure
        self.head = Head(Placement(programme[first:depth], left))

    def obstacles(self) -> Iterator[tuple[Cession, str]]:
        """The first cession whose mean has no such form, and why."""
        found = list(Head(self.placement).obstacles(Sources(())))
        for cession in self.middle:
            if "sums insured" in cession.treaty.needs():
                found.append(
                    (cession, "depends on the sum insured, and is no share that comes first")
                )
        for stage in self.after:
            found += [(c, "works on the year's total") for c in stage if not c.shown.pro_rata]
        for cession in itertools.chain(*self.placement.stages[:-1]):
            if not self.slopes[cession].straight:
                found.append((cession, "has annual terms, and a later treaty sees what they leave"))
        return iter(found[:1])

    def losses(self, group: Integers, groups: int) -> list[Array]:
        """For each group of rows: the gross loss, then each cession's before its annual terms."""
        bands, counts = self.bands, self.bands.expected_claims
        whole = _product(counts, bands.claims.means) + bands.fixed_loss
        found = [np.bincount(group, whole * self.with_expenses, groups).astype(float)]
        kept: Array | float = self.with_expenses
        for stage in self.before:
            shares = [kept * self._share(cession) for cession in stage]
            found += [np.bincount(group, _product(x, whole), groups).astype(float) for x in shares]
            kept = np.maximum(kept - sum(shares), 0)
        if self.middle:
            *paid, net = self._middle_losses(kept, group, groups)
            found += paid
            for stage in self.after:
                after = [self._share(cession) for cession in stage]
                found += [_product(share, net) for share in after]
                net = _product(1 - sum(after), net)
        return found

    def _share(self, cession: Cession) -> Array | float:
        assert cession.share is not None
        return cession.share * self.slopes[cession].steepest

    def _split(self, amounts: Array, claims: int = 1) -> Array:
        """What each cession of the middle part pays of these amounts, and last what they leave."""
        placed = np.array([[self.slopes[cession].steepest] for cession in self.middle])
        paid = placed * self.head.cover(amounts, 0, claims)[1:]
        return np.vstack((paid, amounts - paid.sum(axis=0)))

    def _middle_losses(self, kept: Array | float, group: Integers, groups: int) -> Array:
        """The means of those rows, with a column for each group."""
        bands, lines, kept = self.bands, self._segments(), np.broadcast_to(kept, len(group))
        # A fixed loss is no claim, so only shares pay any of it.
        fixed = np.bincount(group, kept * bands.fixed_loss, groups).astype(float)
        found = self._split(fixed, claims=0) if fixed.any() else 0.0
        # With the largest risks first, the rows that can reach a segment are one slice.
        tops = _product(kept, np.array(np.inf) if bands.claims.cap is None else bands.claims.cap)
        order = np.argsort(-tops)[: np.count_nonzero(tops)]
        reaching = np.searchsorted(-tops[order], -lines.starts).tolist()
        claims, kept, group = bands.claims.take(order), kept[order], group[order]
        counts = bands.expected_claims[order]
        weights, below, layers = (
            counts * kept,
            np.zeros(len(order)),
            np.zeros((len(reaching), groups)),
        )
        for i, (end, n) in enumerate(zip([*lines.starts[1:], np.inf], reaching, strict=True)):
            limited = claims.take(slice(n)).limited_means(end / kept[:n])
            layers[i] = np.bincount(group[:n], _product(weights[:n], limited - below[:n]), groups)
            below = limited
        found = found + _product(lines.slopes[:, :, None], np.maximum(layers, 0)).sum(axis=1)
        for side, nudge in zip(lines.jumps, (1 - 1e-12, 1 + 1e-12), strict=True):
            for i in np.flatnonzero(side.any(axis=0)).tolist():
                chances = claims.survivals(lines.starts[i] * nudge / kept)
                found += side[:, i, None] * np.bincount(group, counts * chances, groups)
        return found

    def _segments(self) -> Segments:
        """Plain layers break where their terms say. Anything else is traced, which is slower."""
        layers = [(x.treaty, x.scale) for x in self.middle if isinstance(x.treaty, Layer)]
        ends = [scale * end for x, scale in layers for end in (x.retention, x.retention + x.limit)]
        if (guess := Segments.of(self._split, np.array(ends))).follow(self._split):
            return guess
        # With unlike weights, the end of one layer does not cancel the start of the next.
        weights = np.sqrt(np.arange(len(self.middle)) + np.pi) / len(self.middle)
        traced = ClaimFunction(lambda x: weights @ self.head.cover(x, 0)[1:]).breaks
        return Segments.of(self._split, np.array([float(f"{x:.11g}") for x in traced]))


def _product(weights: Array | float, means: Array) -> Array:
    """A weight of zero gives zero, even on an infinite mean."""
    if np.isfinite(means).all():
        return weights * means
    return weights * np.where(weights == 0, 0, means)
