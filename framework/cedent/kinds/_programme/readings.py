"""The figures of a treaty's year that do not follow from its covered total.

Three clauses look at each loss: for its own expenses, for its date, or for when it is paid. Each
has a reading, which is a column of the simulated years beside the covered totals.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from cedent import kernels
from cedent._data.losses import Losses
from cedent.arrays import Array, Integers
from cedent.kinds._programme.placed import PlacedTerms


def steps(of_total: Callable[[Array], Array], rows: Array, offsets: Integers) -> Array:
    """What each row adds to a function of its year's total so far."""
    so_far = of_total(kernels.accumulate_by_year(rows, offsets))
    added = np.diff(so_far, prepend=0)
    first = offsets[:-1][offsets[:-1] < len(rows)]
    added[first] = so_far[first]
    return added


def expenses_on(paid: Array, seen: Losses) -> Array:
    """The same part of each row's expenses as is paid of its loss."""
    if (share := seen.expense_share) is None:
        return np.zeros_like(paid)
    return np.divide(paid * share, 1 - share, out=np.zeros_like(paid), where=share < 1)


def expenses(terms: PlacedTerms, seen: Losses, rows: Array) -> Array:
    """Each year's, from the losses that it sees and what it covers of each."""
    hits = _hits(seen, rows)
    paid = steps(terms.pay, hits.amount, hits.offsets).clip(0, hits.amount)
    return kernels.sum_by_year(expenses_on(paid, hits), hits.offsets)


def _hits(seen: Losses, rows: Array) -> Losses:
    """What is covered of the few losses that reach the treaty."""
    return replace(seen, amount=rows).only(np.flatnonzero(rows > 0))


def reinstated(terms: PlacedTerms, seen: Losses, rows: Array) -> Array:
    """Each loss restores what it has used, for the part of the year that is left."""
    hits = _hits(seen, rows)
    calendar, unit = terms.exposure.calendar, terms.clauses.as_to_time
    assert unit
    if calendar and seen.hour is not None and hits.hour is not None:
        left = calendar.unexpired(hits.hour, seen.hour[seen.offsets[hits.year]], unit)
    else:
        left = _evenly(terms, hits, unit)
    multiples = steps(terms.reinstated_by_amount, hits.amount, hits.offsets)
    return kernels.sum_by_year(np.maximum(multiples, 0) * left, hits.offsets)


def _evenly(terms: PlacedTerms, hits: Losses, unit: str) -> Array:
    """Random dates in simulated years. In any others, the mean that such dates would give."""
    if hits._stream is not None:
        left = hits._stream.spawn("dates", *terms.key).uniform(len(hits.amount))
        left = left[np.lexsort((-left, hits.year))]
        return left if unit == "days" else np.ceil(12 * left) / 12
    count = np.diff(hits.offsets)[hits.year]
    place = np.arange(len(count)) - hits.offsets[hits.year] + 1
    if unit == "days":
        return 1 - place / (count + 1)
    from scipy.special import betainc

    # The kth of n uniform dates has a beta law, and a month counts if the date is before its end.
    ends = np.arange(1, 13)[:, None] / 12
    return np.asarray(betainc(place, count - place + 1, ends).mean(axis=0))


def discounted(seen: Losses, dates: Iterable[tuple[PlacedTerms, Array, float]]) -> Array:
    """At each date the treaty owes what it would if the payments so far were the whole claims.

    Each has the terms as indexed by then, what they cover of each row, and a discount factor.
    """
    worth = earlier = np.zeros(seen.years)
    for terms, rows, discount in dates:
        owed = terms.pay(kernels.sum_by_year(rows, seen.offsets))
        if "expenses" in terms.readings:
            owed = owed + expenses(terms, seen, rows)
        worth, earlier = worth + discount * (owed - earlier), owed
    return np.maximum(worth, 0)
