"""From a layer's expected loss to its technical premium, and what a quoted one earns."""

from dataclasses import dataclass
from functools import cached_property

from cedent.outcomes.estimate import Estimate
from cedent_plugins.analyses.pricing.costs import Costs


@dataclass(frozen=True, eq=False)
class Price:
    """Amounts are expected ones, for the part placed. Charges are shares of a premium."""

    costs: Costs
    loading: Estimate
    brokerage: float
    reinstatement_brokerage: float
    expenses: float

    def income(self, premium: Estimate) -> Estimate:
        """An initial premium, with the reinstatement premium that it brings."""
        return premium * (1 + self.costs.reinstated)

    def charges(self, premium: Estimate) -> dict[str, Estimate]:
        share = self.brokerage + self.reinstatement_brokerage * self.costs.reinstated
        return {
            "brokerage": premium * share,
            "commission": self.income(premium) * self.costs.commission,
            "expenses": self.income(premium) * self.expenses,
        }

    @cached_property
    def kept(self) -> Estimate:
        """What the reinsurer keeps for each unit of initial premium, before it pays claims."""
        unit = Estimate(1.0)
        return self.income(unit) - sum(self.charges(unit).values(), Estimate(0.0))

    @property
    def technical(self) -> Estimate:
        """The initial premium at which that just meets the expected loss and its loading."""
        return (self.costs.worth + self.loading) / self.kept

    def profit(self, premium: Estimate) -> Estimate:
        """At the technical premium it is the loading."""
        return premium * self.kept - self.costs.worth
