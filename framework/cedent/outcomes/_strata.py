"""How bad each year is made under variance reduction, and the weight that makes up for it."""

import math

import numpy as np

from cedent.arrays import Array
from cedent.kernels import Stream, exp, log
from cedent.outcomes.estimate import GROUPS

_GOLDEN = (math.sqrt(5) - 1) / 2
_DEFENSIVE = 0.2
_MEDIAN = 1.4
"""In chances beyond the level. It gave the least error on a heavy lognormal tail."""


def strata(
    stream: Stream, first: int, years: int, focus: float | None = None
) -> tuple[Array, Array]:
    """For each of these years, the chance that its largest claim is exceeded, and its weight.

    The chance is u³, so that a fifth of the years lie in the worst 1%, and no weight exceeds 3.
    Within a group u steps by the golden ratio, which spreads it evenly however many years there
    are. Each group starts at random, so groups stay independent and their spread is a true error.
    """
    step, start = divmod(first, GROUPS)
    steps = np.arange(step, (first + years) // GROUPS + 1)
    u = (stream.uniform(GROUPS) + steps[:, None] * _GOLDEN).ravel()[start : start + years]
    u = np.clip(u - np.floor(u), 2.0**-53, 1 - 2.0**-53)
    return _focused(u, focus) if focus else (u * u * u, 3 * u * u)


def _focused(u: Array, level: float) -> tuple[Array, Array]:
    """Four years in five gather around this level, where a year's rank is most in doubt.

    Their chances have log-logistic odds. The rest keep u³, as the defensive part of a mixture
    (Hesterberg, 1995), so no weight exceeds 15. Weights vary smoothly, which even steps reward.
    """
    median, cube = _MEDIAN * (1 - level), u / _DEFENSIVE
    odds = median * np.sqrt(np.abs(u - _DEFENSIVE) / (1 - u))
    chances = np.where(u < _DEFENSIVE, cube * cube * cube, odds / (1 + odds)).clip(2.0**-159)
    rest = 1 - chances
    spread = (median * rest) ** 2 + chances * chances
    density = (1 - _DEFENSIVE) * 2 * median * median * chances * rest / (spread * spread)
    density += _DEFENSIVE / 3 * exp(log(chances) * (-2 / 3))
    return chances, 1 / density
