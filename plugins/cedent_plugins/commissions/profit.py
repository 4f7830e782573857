"""Commission on the reinsurer's profit."""

import numpy as np

from cedent.arrays import Array
from cedent.fields import Share
from cedent.kinds.commission import _CarriesDeficit


class Profit(_CarriesDeficit):
    """A share of what is left of the year's premium after claims, expenses and other commission.

    List it after the commissions that come off first. With carry_forward, a year's loss is set
    against the profits of the years that follow.

    Example:
        {type: profit, share: 20%, expenses: 7.5%}
    """

    share: Share
    """The part of the profit paid back."""
    expenses: Share = 0.0
    """The reinsurer's allowance, as a part of the premium."""

    def settle(self, loss_ratio: Array, earlier: Array | float) -> Array:
        return self.share * np.maximum(1 - self.expenses - earlier - loss_ratio, 0)

    def _next_deficit(self, loss_ratio: Array, earlier: Array | float) -> Array:
        return np.maximum(loss_ratio + earlier + self.expenses - 1, 0)
