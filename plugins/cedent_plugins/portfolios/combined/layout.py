"""The bands and labels of several portfolios, as those of one."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from cedent.arrays import Array
from cedent.engine.losses import Exposure, Losses, offsets_of
from cedent.kinds.portfolio import Source, Sources


class Layout:
    """The parts' bands stand one after another. A part without bands is one band."""

    def __init__(self, parts: Mapping[str, Exposure]) -> None:
        self._sizes = {name: _bands(exposure) for name, exposure in parts.items()}
        starts = offsets_of(np.array([*self._sizes.values()])).tolist()
        self._starts, self._count = dict(zip(parts, starts, strict=False)), starts[-1]
        places: dict[str, dict[str, int]] = {}
        self._codes: dict[str, dict[str, list[int]]] = {name: {} for name in parts}
        self._parts = {}
        self._expense_shares = {name: each.expense_share for name, each in parts.items()}
        for name, exposure in parts.items():
            for label, values in exposure.labels.items():
                known = places.setdefault(label, {})
                self._codes[name][label] = [known.setdefault(x, len(known)) for x in values] + [-1]
            for inner, bands in {name: True, **exposure.parts}.items():
                self._parts[inner] = np.zeros(self._count, dtype=bool)
                self._parts[inner][self._span(name)] = bands
        self._labels = {label: tuple(known) for label, known in places.items()}

    def _span(self, part: str) -> slice:
        return slice(self._starts[part], self._starts[part] + self._sizes[part])

    def exposure(self, parts: Mapping[str, Exposure]) -> Exposure:
        """That of the whole, from the parts' own or from what their treaties leave."""
        sums = [each.sum_insured for each in parts.values() if each.sum_insured is not None]
        sum_insured = np.concatenate(sums) if len(sums) == len(parts) else None
        premium = self._premium(parts, by_risk=sum_insured is not None)
        calendars = {each.calendar for each in parts.values()}
        calendar = calendars.pop() if len(calendars) == 1 else None
        return Exposure(sum_insured, premium, self._labels, self._parts, calendar=calendar)

    def _premium(self, parts: Mapping[str, Exposure], *, by_risk: bool) -> Array | float | None:
        by_band, split = np.zeros(self._count), True
        for name, each in parts.items():
            if each.premium is None:
                return None
            # One premium may be spread evenly over bands that no treaty can tell apart.
            spread = 1 if np.ndim(each.premium) else self._sizes[name]
            split &= spread == 1 or not (by_risk or each.parts)
            own = each.premium if np.size(each.premium) == self._sizes[name] else None
            by_band[self._span(name)] = (
                np.sum(each.premium) / self._sizes[name] if own is None else own
            )
        return by_band if split else float(by_band.sum())

    def losses(self, part: str, losses: Losses) -> Losses:
        """A part's rows, in the whole's bands and labels."""
        own = losses.band if losses.band is not None and self._sizes[part] > 1 else 0
        band = np.full(len(losses.amount), self._starts[part]) + own
        codes = self._codes[part]
        labels = {name: np.array(codes[name])[each] for name, each in losses.labels.items()}
        if (share := self._expense_shares[part]) is not None:
            losses = replace(losses, expense_share=np.full(len(band), share))
        return replace(losses, band=band, labels=labels)

    def sources(self, parts: Mapping[str, Sources]) -> Sources:
        fixed = np.zeros(self._count)
        for name, each in parts.items():
            if each.fixed is not None:
                fits = len(each.fixed) == self._sizes[name]
                fixed[self._span(name)] = (
                    each.fixed if fits else each.fixed.sum() / self._sizes[name]
                )
        random = (self._source(name, x) for name, each in parts.items() for x in each.random)
        return Sources(tuple(random), fixed)

    def _source(self, part: str, source: Source) -> Source:
        codes = self._codes[part]
        labels = {name: -1 for name in self._labels if name not in codes}
        labels |= {name: codes[name][code] for name, code in source.labels.items()}
        band = self._starts[part] + ((source.band or 0) if self._sizes[part] > 1 else 0)
        return replace(source, band=band, labels=labels)


def _bands(exposure: Exposure) -> int:
    by_band = (exposure.sum_insured, exposure.premium, *exposure.parts.values())
    return max(np.size(each) for each in by_band)  # type: ignore[arg-type]
