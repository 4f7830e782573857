"""The clauses of a layer that the engine applies, since they reach beyond its `cede`."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from cedent._data.calendar import Calendar
from cedent.kinds._later import later_term, make_way
from cedent.kinds._terms import SwingRate

__all__ = ["Calendar", "Clauses", "Payment", "SwingRate", "later_term", "make_way"]


class Payment(NamedTuple):
    """One date of a payment pattern."""

    so_far: float
    """The part of each claim that has been paid by then."""
    indexation: float
    """Those payments over their worth at inception. It multiplies every amount in the terms."""
    discount: float


@dataclass(frozen=True)
class Clauses:
    """A treaty with none of them has these defaults."""

    claims_expenses: Literal["pro_rata", "included", "unstated"] = "included"
    as_to_time: Literal["days", "months"] | None = None
    undated_evenly: bool = False
    indexation: float = 1.0
    """That of the last payment, which settles what is recovered in the end."""
    discounted: tuple[Payment, ...] = ()
    """The payments, if recoveries are to be discounted."""
    common_account: bool = False
