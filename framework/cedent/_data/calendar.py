"""Where in its treaty year a dated loss falls."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cedent.arrays import Array, Integers


@dataclass(frozen=True)
class Calendar:
    """How the hours of a book's losses become dates, and when its years begin."""

    first_month: int = 1
    hour_of_1970: float = 0.0
    """The hour at which 1 January 1970 began."""
    last_day: float = math.inf
    """Counted from then. Days of the year all lie in 1970, so a 366th counts as the 365th."""

    def unexpired(self, hour: Array, opening: Integers, unit: Literal["days", "months"]) -> Array:
        """The part of the year that is left, with the day or the month of each loss.

        `opening` is the first row of each row's year. An event may run on past that year's end.
        """
        days = np.floor((hour - self.hour_of_1970) / 24)
        if self.last_day < math.inf:
            days = days.clip(0, self.last_day)
        dates = days.astype(np.int64).astype("datetime64[D]")
        months = dates.astype("datetime64[M]").astype(np.int64)
        start = (months - (months - self.first_month + 1) % 12)[opening]
        if unit == "months":
            return np.maximum(start + 12 - months, 0) / 12
        first, end = (x.astype("datetime64[M]").astype(dates.dtype) for x in (start, start + 12))
        return np.maximum((end - dates) / (end - first), 0)
