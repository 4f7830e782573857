"""The insurer gross, or net of one programme, and what that programme costs."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from cedent.engine.account import initial_premium
from cedent.engine.cession import Cession
from cedent.errors import Fault, SpecError
from cedent.kinds.analysis import Row
from cedent.kinds.premium_principle import PremiumPrinciple
from cedent.outcomes.estimate import Estimate
from cedent.outcomes.outcome import Outcome
from cedent_plugins._maths.discounting import Curve
from cedent_plugins._maths.ruin.surplus import Surplus
from cedent_plugins.premium_principles.moments import ExpectedValuePrinciple


@dataclass(frozen=True, eq=False)
class View:
    programme: str | None
    is_net: bool
    surplus: Surplus
    premium: Estimate
    outgo: Outcome | None = None
    """A portfolio's, with errors of its own."""

    @property
    def cells(self) -> Row:
        return {"programme": self.programme, "view": "net" if self.is_net else "gross"}

    @property
    def label(self) -> str:
        return f"net of {self.programme}" if self.programme else self.cells["view"]


def is_loaded(cession: Cession, reinsurer_loading: float | None) -> bool:
    """Whether the reinsurer's loading prices it: not if other terms rest on its premium."""
    treaty = cession.treaty
    has_terms = treaty.premium is not None or treaty.commissions or treaty.loss_corridor
    return reinsurer_loading is not None and not has_terms and cession.common_cost is None


def principle_of(cession: Cession, reinsurer_loading: float | None) -> PremiumPrinciple | None:
    if reinsurer_loading is not None and is_loaded(cession, reinsurer_loading):
        return ExpectedValuePrinciple(loading=reinsurer_loading)
    terms = cession.treaty.premium
    return terms if isinstance(terms, PremiumPrinciple) else None


def unpriced(cession: Cession) -> Fault:
    return cession.treaty.fault(
        f"ruin needs to know what {cession.name} costs; give it a premium, or give the analysis "
        "a reinsurer_loading"
    )


def unfollowed(cession: Cession) -> Iterator[Fault]:
    if cession.carries_deficit:
        yield cession.treaty.fault(
            f"ruin takes its periods as independent, and {cession.name} carries a deficit from one "
            "to the next; remove carry_forward, or use a company with a horizon",
            "commission",
        )


def price(
    cession: Cession, covered: Outcome, paid: Outcome, principle: PremiumPrinciple
) -> Estimate:
    """A cession's initial premium by a principle."""
    premium = initial_premium(cession, covered, paid, principle)
    if math.isinf(premium.value):
        problem = (
            f"the price of {cession.name} is infinite, since the tail of what it pays is too "
            "heavy; give it a limit, or its premium as an amount"
        )
        raise SpecError(cession.treaty.fault(problem))
    return premium


def net_premium(
    gross: Estimate, costs: Sequence[Estimate], certain: Estimate, interest: float
) -> Estimate:
    """What the treaties' premiums leave, less the worth of a `certain` payment a period later.

    All of it ceded leaves zero, not a trace of rounding.
    """
    net = gross - sum(costs, start=Estimate(0.0)) - certain * Curve.flat(interest).one_year
    return net if abs(net.value) > 1e-11 * abs(gross.value) else Estimate(0.0)
