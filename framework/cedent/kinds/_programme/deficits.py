"""A treaty's commissions from year to year, with the deficits that they carry forward."""

from collections.abc import Sequence

import numpy as np

from cedent.arrays import Array
from cedent.kinds._programme.answers import checked, ratio
from cedent.kinds.commission import Commission, _CarriesDeficit


class Deficits:
    """Settles one year after another, on many paths at once."""

    def __init__(self, commissions: Sequence[Commission], premium: float) -> None:
        self._commissions = commissions
        self._carried: dict[int, list[Array | float]] = {
            number: [each._opening * premium]
            for number, each in enumerate(commissions)
            if isinstance(each, _CarriesDeficit) and each._years_carried
        }
        """By commission, what is left of the deficits of the last year, the last two, and so on."""

    def __bool__(self) -> bool:
        return bool(self._carried)

    def settle(self, paid: Array, earned: Array | float) -> Array:
        """The next year's commission, given what the treaty pays and its whole premium."""
        rate: Array | float = 0.0
        for number, commission in enumerate(self._commissions):
            carried = self._carried.get(number)
            loss_ratio = ratio(paid + carried[-1] if carried else paid, earned)
            if carried:
                assert isinstance(commission, _CarriesDeficit)
                deficit = commission._next_deficit(loss_ratio, rate) * earned
                self._carried[number] = _aged(carried, deficit, commission._years_carried)
            own = commission.settle(loss_ratio, rate)
            rate = rate + checked(own, np.ones_like(paid), "settle", commission)
        return np.multiply(rate, earned)


def _aged(carried: list[Array | float], deficit: Array, years: float) -> list[Array | float]:
    """A good year wears off the oldest deficits first, and the rest lapse in their turn."""
    if years == np.inf:
        return [deficit]
    new = np.maximum(deficit - carried[-1], 0)
    return [new, *(np.minimum(new + older, deficit) for older in carried[: int(years) - 1])]
