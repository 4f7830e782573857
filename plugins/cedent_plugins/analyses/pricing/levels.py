"""Levels of prices and of premium rates through time. Time is in years: 2024 starts at 2024.0."""

import numpy as np
from numpy.typing import NDArray

from cedent.arrays import Array, Integers
from cedent.errors import SpecError, listed
from cedent.tables import Column, Table
from cedent_plugins._maths.period import Dates
from cedent_plugins.analyses.pricing.years import changes_are_rates, once_each


def times_of(dates: Dates, first_month: int) -> Array:
    """Each month is a twelfth, so that 1 July is exactly half a year after 1 January."""
    months = dates.astype("datetime64[M]")
    start, end = (
        each.astype("datetime64[s]") for each in (months, months + np.timedelta64(1, "M"))
    )
    passed = (dates - start) / (end - start)
    return 1970 + (months.astype(np.int64) - (first_month - 1) + passed) / 12


def around(time: float) -> Integers:
    """The one or two whole years between whose levels that of a year from this time lies."""
    return np.unique([np.floor(time), np.ceil(time)]).astype(np.int64)


def level_at(time: float, years: Integers, levels: Array) -> float:
    return float(np.exp(np.interp(time, years, np.log(levels))))


def index_levels(index: Table, years: Integers, inflation: float | None) -> Array:
    """An index in these years. Beyond its last, it grows at the rate of inflation, if given."""
    rows = index.read({"year": Column("integer"), "index": Column(minimum=1e-9)})
    once_each(rows)
    order = np.argsort(rows["year"])
    known, levels = rows["year"][order], rows["index"][order]
    within = years if inflation is None else np.minimum(years, known[-1])
    if lacking := np.setdiff1d(within, known).tolist():
        later = ", or give inflation for the years after its last" * bool(lacking[0] > known[-1])
        raise SpecError(index.fault(f"has no row for {listed(lacking)}; add one for each{later}"))
    return levels[np.searchsorted(known, within)] * (1 + (inflation or 0.0)) ** (years - within)


def mean_rate_levels(
    changes: Table, first_month: int, starts: Array, earned: NDArray[np.bool_]
) -> Array:
    """The parallelogram method: the mean level of the premium of the year from each start.

    Policies are taken to last a year and to be written evenly. The premium is that written in the
    year or, where `earned`, that earned in it.
    """
    rows = changes.read({"date": Column("date"), "rate_change": Column()})
    changes_are_rates(rows)
    order = np.argsort(rows["date"])
    steps = np.diff(np.cumprod(1 + rows["rate_change"][order]), prepend=1)
    after = np.clip(times_of(rows["date"][order], first_month) - starts[:, None], -1, 1)
    of_earned = np.where(after < 0, 1 - (1 + after) ** 2 / 2, (1 - after) ** 2 / 2)
    return 1 + np.where(earned[:, None], of_earned, np.minimum(1 - after, 1)) @ steps
