"""Deficits that commissions carry from one of a company's years to the next."""

from cedent.outcomes.joined import Joined
from cedent_plugins.risks._pieces import Carrying


class Carried:
    """One treaty's deficits, on each of the company's paths and on those of their twins."""

    def __init__(self, first: Carrying) -> None:
        self._deficits = [first.cession.deficits(first.premium) for _ in range(2)]

    def cost(self, year: Carrying, paid: Joined, earned: Joined, scale: float) -> Joined:
        """The commission that the next year loses by them, since it was drawn as a first year.

        Its figures are in the company's order, and `scale` is how far the book has grown.
        """

        def lost(path: int, paid: Joined, earned: Joined) -> Joined:
            amounts = scale * paid.values, scale * earned.values
            alone = year.cession.deficits(scale * year.premium).settle(*amounts)
            return Joined(year.cession.borne * (alone - self._deficits[path].settle(*amounts)))

        cost = lost(0, paid, earned)
        if paid.twin and earned.twin:
            cost.twin = lost(1, paid.twin, earned.twin)
        return cost
