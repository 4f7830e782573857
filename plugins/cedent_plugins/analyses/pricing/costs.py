"""What one way of rating expects of a layer in the coming year."""

import math
from dataclasses import dataclass, fields, replace
from typing import Self

from cedent.engine.account import Account, expected_reinstatements
from cedent.engine.reinsured import Recoveries
from cedent.kinds.premium_principle import PremiumPrinciple
from cedent.outcomes.estimate import Estimate

_NOTHING = Estimate(0.0)
_EXTENSIVE = ("loss", "reinstated", "discount", "swung")


@dataclass(frozen=True, eq=False)
class Costs:
    """Each is a mean over years, so a blend of two is the same mean over a mixture of them."""

    loss: Estimate
    """For the part placed, after annual terms."""
    reinstated: Estimate = _NOTHING
    """The reinstatement premium, as a multiple of the initial premium."""
    commission: Estimate = _NOTHING
    """As a share of both premiums, on the treaty's own terms."""
    discount: Estimate = _NOTHING
    """What the loss exceeds its present value by."""
    swung: Estimate = _NOTHING
    """The final premium, under a swing rate."""

    @classmethod
    def of(cls, recoveries: Recoveries) -> Self:
        # The reinsurer's account is the whole of it, whoever pays for a layer.
        cession, paid = replace(recoveries.cession, borne=1.0), recoveries.paid
        commission = swung = discount = _NOTHING
        if cession.treaty.commissions or cession.swing:
            account = Account.of(cession, recoveries.covered, paid)
            income = account.premium + account.reinstatement_premium
            commission = account.commission / income if income.value else commission
            swung = account.premium if cession.swing else swung
        if (worth := recoveries.years.worth(paid)) is not paid and paid.tail_index > 1:
            discount = paid.mean() - worth.mean()
        reinstated = expected_reinstatements(cession, recoveries.covered)
        return cls(paid.mean(), reinstated, commission, discount, swung)

    @property
    def worth(self) -> Estimate:
        """The loss, discounted if the layer has a rate for that."""
        return self.loss - self.discount

    def grown(self, factor: float) -> "Costs":
        """With so many times the claims."""
        return replace(self, **{name: getattr(self, name) * factor for name in _EXTENSIVE})

    def plus(self, other: "Costs") -> "Costs":
        """With the other's claims too."""
        sums = {name: getattr(self, name) + getattr(other, name) for name in _EXTENSIVE}
        return replace(self, **sums)

    def blended(self, other: "Costs", weight: float) -> "Costs":
        pairs = ((getattr(self, each.name), getattr(other, each.name)) for each in fields(self))
        return Costs(*(_part(ours, weight) + _part(theirs, 1 - weight) for ours, theirs in pairs))


def _part(figure: Estimate, weight: float) -> Estimate:
    """A figure that has no weight passes on none of its cautions."""
    return figure * weight if weight else _NOTHING


def loading_share(recoveries: Recoveries, loading: PremiumPrinciple | None) -> Estimate | None:
    """What the principle adds to the mean, as a share of it; None if the layer never pays."""
    worth = recoveries.years.worth(recoveries.paid)
    if not 0 < (mean := worth.mean()).value < math.inf:
        return None
    return loading.evaluate(worth) / mean - 1 if loading else _NOTHING
