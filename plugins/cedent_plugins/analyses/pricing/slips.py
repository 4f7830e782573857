"""Premiums and factors that do not fit those of the years around them."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

import numpy as np

from cedent.arrays import Array, Integers
from cedent.errors import listed
from cedent.kinds.analysis import written
from cedent_plugins.analyses.pricing.burning import Burn
from cedent_plugins.analyses.pricing.restating import Restated

_FAR_STEP = 4
"""Ten times out is beyond this, even in a book that doubles or halves in the same year."""
_FASTEST_START = 200
_SPIKE = 1.5
_END_STEP, _END_STEP_OF_DEVELOPMENT = 2, 4
_HIGHEST_LOSS_RATIO = 5
_LEAST_DEVELOPMENT = 0.8
_BY_CHANCE = 1e-3


def slips(past: Restated, premium: float, burns: Sequence[Burn]) -> list[str]:
    """A slip may show in several ways, so premiums, trend and development each give their first."""
    of_premiums = chain(
        _far_factors("the on-level factor", past.on_level, past.years),
        _far_premiums(past, premium),
        _units(past),
    )
    of_trend = _far_factors("the trend factor", past.trend, past.years)
    of_development = (doubt for burn in burns for doubt in _development(past, burn))
    return [doubt for each in (of_premiums, of_trend, of_development) for doubt in islice(each, 1)]


def _far_premiums(past: Restated, coming: float) -> Iterator[str]:
    """A far fall is always doubted. So is a far rise, unless the book was growing nearly as fast.

    The first rise has none before it, so the first year's claims say whether it was a start-up.
    """
    premiums = np.append(past.premium * past.on_level, coming)
    steps, gaps = premiums[1:] / premiums[:-1], np.diff(np.append(past.years, past.inception))
    growth, far = 1.0, set[int]()
    for place, (step, gap) in enumerate(zip(steps.tolist(), gaps.tolist(), strict=True)):
        most = max(_FAR_STEP, 2 * growth**gap)
        if place == 0 and step > most and _starts_small(past):
            most = _FASTEST_START
        if 1 / _FAR_STEP <= step <= most:
            growth = min(step ** (1 / max(gap, 1)), _FAR_STEP)
        else:
            far |= {place, place + 1}
    if far:
        names = [*map(str, past.years), "the coming year"]
        figures = listed(
            (f"{written(premiums[i], 'amount')} in {names[i]}" for i in sorted(far)), 6
        )
        yield (
            f"the on-level premium is {figures}, and each year's losses are scaled by it; check "
            "the units, and the number of digits"
        )


def _starts_small(past: Restated) -> bool:
    """Whether the first year has about as few claims as its premium suggests."""
    from scipy.special import bdtrc

    counts = np.diff(past.listed.offsets)
    # Claims cluster, and later years are less developed, so the first may have twice its share.
    share = min(2 * past.volume[0] / past.volume.sum(), 1)
    return len(counts) > 1 and bool(bdtrc(counts[0] - 1, counts.sum(), share) > _BY_CHANCE)


def _far_factors(
    what: str, factors: Array, years: Integers, end_step: float = _END_STEP
) -> Iterator[str]:
    """A factor is far out if it is well above both its neighbours, or well below both.

    One at an end has a single neighbour, so its step is held against the next step in.
    """
    if len(factors) < 2:
        return
    steps = np.diff(np.log(factors))
    sizes = np.abs(steps) / np.diff(years)
    turns = (steps[:-1] * steps[1:] < 0) & (np.minimum(sizes[:-1], sizes[1:]) > np.log(_SPIKE))
    inner = sizes[[1, -2]] if len(sizes) > 1 else np.log([_SPIKE, _SPIKE])
    first, last = sizes[[0, -1]] > np.log(end_step) + 2 * inner
    for place in np.flatnonzero([first, *turns, last])[:1].tolist():
        around = [i for i in (place - 1, place + 1) if 0 <= i < len(years)]
        yield (
            f"{what} is {factors[place]:.4g} in {years[place]}, against "
            f"{listed(f'{factors[i]:.4g} in {years[i]}' for i in around)}; check that year's figure"
        )


def _units(past: Restated) -> Iterator[str]:
    if (ratio := float(np.median(past.losses.totals() / past.volume))) > _HIGHEST_LOSS_RATIO:
        yield f"a usual year's claims are {ratio:,.0f} times its premium; check their units"


def _development(past: Restated, burn: Burn) -> Iterator[str]:
    factors, name = burn.development, burn.cession.name
    if factors[0] > max(factors[-1], 1) * 1.1 or factors[-1] < _LEAST_DEVELOPMENT:
        yield (
            f"{name} is developed by {factors[0]:g} in {past.years[0]} and by only "
            f"{factors[-1]:g} in {past.years[-1]}; check that these are factors to ultimate, "
            "not shares reported, and that a list starts with the latest year"
        )
    what = f"the development factor of {name}"
    yield from _far_factors(what, factors, past.years, _END_STEP_OF_DEVELOPMENT)
