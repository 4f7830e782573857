"""Fast draws from the tails of any distributions, by numerical inversion.

Each quantile function is tabulated as cubics, much as in Hörmann and Leydold (2003). Every cubic is
checked, and where one is not good enough, as at a jump, the distribution itself is asked.
"""

from collections.abc import Callable, Sequence

import numpy as np

from cedent.arrays import Array, Integers
from cedent.kernels.inversion import EDGES, invert

_TOLERANCE = 1e-7
_STEPS = np.arange(6) / 6
_WIDTHS = np.diff(EDGES)
_POINTS = np.append(EDGES[:-1, None] + _WIDTHS[:, None] * _STEPS, EDGES[-1])


class Inverses:
    """Functions that give the size with a chance of being exceeded, each with its cap."""

    def __init__(self, functions: Sequence[Callable[[Array], Array]], caps: Array) -> None:
        self._functions, self._caps = functions, caps
        self._cubics = np.array([_cubics(each) for each in functions])

    def sizes(self, chances: Array, offsets: Integers) -> Array:
        """The runs that `offsets` marks take the functions in turn. A chance from 1 up gives 0.

        The sizes overwrite the chances, since a second array would not stay in cache.
        """
        if len(rows := invert(self._cubics, self._caps, chances, offsets)):
            tables = (np.searchsorted(offsets, rows, "right") - 1) % len(self._caps)
            for table in np.unique(tables):
                own = rows[tables == table]
                chances[own] = np.minimum(self._functions[table](chances[own]), self._caps[table])
        return chances


def _cubics(function: Callable[[Array], Array]) -> Array:
    """Each passes through four points of its cell, and is NaN if it misses one of three others."""
    with np.errstate(all="ignore"):
        values = function(np.concatenate((_POINTS, 1 - _POINTS))).reshape(2, -1)
        start = values[:, :-1:6]
        second, third, end = (values[:, step::6] - start for step in (2, 4, 6))
        a = 9 * second - 4.5 * third + end
        b = 18 * third - 22.5 * second - 4.5 * end
        c = 13.5 * (second - third) + 4.5 * end
        good = np.ones(start.shape, dtype=bool)
        for step in (1, 3, 5):
            t, true = _STEPS[step], values[:, step::6]
            good &= np.abs(start + t * (a + t * (b + t * c)) - true) <= _TOLERANCE * true
        scaled = a / _WIDTHS, b / _WIDTHS**2, c / _WIDTHS**3
    return np.array((np.where(good, start, np.nan), *scaled)).T.copy()
