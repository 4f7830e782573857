"""What one way of rating expects of a layer in the coming year."""

import math
from dataclasses import dataclass, fields
from typing import Self

from cedent.engine.account import expected_reinstatements
from cedent.engine.reinsured import Recoveries
from cedent.kinds.premium_principle import PremiumPrinciple
from cedent.outcomes.estimate import Estimate

_NOTHING = Estimate(0.0)


@dataclass(frozen=True, eq=False)
class Costs:
    """Each is a mean over years, so a blend of two is the same mean over a mixture of them."""

    loss: Estimate
    """For the part placed, after annual terms."""
    reinstated: Estimate = _NOTHING
    """The reinstatement premium, as a multiple of the initial premium."""
    commission: Estimate = _NOTHING
    """As a share of both premiums, on the treaty's own terms."""

    @classmethod
    def of(cls, recoveries: Recoveries) -> Self:
        cession, commission = recoveries.cession, _NOTHING
        if cession.treaty.commissions and (account := recoveries.account()):
            income = account.premium + account.reinstatement_premium
            commission = account.commission / income if income.value else commission
        reinstated = expected_reinstatements(cession, recoveries.covered)
        return cls(recoveries.paid.mean(), reinstated, commission)

    def grown(self, factor: float) -> "Costs":
        """With so many times the claims."""
        return Costs(self.loss * factor, self.reinstated * factor, self.commission)

    def plus(self, other: "Costs") -> "Costs":
        """With the other's claims too."""
        return Costs(self.loss + other.loss, self.reinstated + other.reinstated, self.commission)

    def blended(self, other: "Costs", weight: float) -> "Costs":
        pairs = ((getattr(self, each.name), getattr(other, each.name)) for each in fields(self))
        return Costs(*(_part(ours, weight) + _part(theirs, 1 - weight) for ours, theirs in pairs))


def _part(figure: Estimate, weight: float) -> Estimate:
    """A figure that has no weight passes on none of its cautions."""
    return figure * weight if weight else _NOTHING


def loading_share(recoveries: Recoveries, loading: PremiumPrinciple | None) -> Estimate | None:
    """What the principle adds to the mean, as a share of it; None if the layer never pays."""
    if not 0 < (mean := recoveries.paid.mean()).value < math.inf:
        return None
    return loading.evaluate(recoveries.paid) / mean - 1 if loading else _NOTHING
