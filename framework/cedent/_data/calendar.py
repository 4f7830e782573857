"""Where in its treaty year a dated loss falls."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from cedent.arrays import Array

_MONTHS = "datetime64[M]"


@dataclass(frozen=True)
class Calendar:
    """How the hours of a book's losses become dates, and when its years begin."""

    first_month: int = 1
    hour_of_1970: float = 0.0
    """The hour at which 1 January 1970 began."""
    last_day: float = math.inf
    """Counted from then. Days of the year all lie in 1970, so a 366th counts as the 365th."""

    def unexpired(self, hour: Array, opening: Array, unit: Literal["days", "months"]) -> Array:
        """The part of the year that is left, with the day or the month of each loss.

        `opening` is the hour of its year's first loss, as an event may run past the year's end.
        """
        dates, month = self._dates(hour), self._dates(opening).astype(_MONTHS).astype(np.int64)
        start = month - (month - self.first_month + 1) % 12
        if unit == "months":
            return np.maximum(start + 12 - dates.astype(_MONTHS).astype(np.int64), 0) / 12
        first, end = (each.astype(_MONTHS).astype(dates.dtype) for each in (start, start + 12))
        return np.maximum((end - dates) / (end - first), 0)

    def _dates(self, hour: Array) -> NDArray[np.datetime64]:
        days = np.floor((hour - self.hour_of_1970) / 24)
        days = days.clip(0, self.last_day) if self.last_day < math.inf else days
        return days.astype(np.int64).astype("datetime64[D]")
