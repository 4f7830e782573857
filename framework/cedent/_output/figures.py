"""A figure as people read it: rounded to what its error supports."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from cedent._data.findings import Row
from cedent._data.rounding import rounded

_DIGITS = 6
_NOISE = 1e-12
"""An error this far below a column's largest figure comes from the arithmetic alone."""
_SHARE = re.compile(
    r"(^|_)(probability|level|target|share|(rate|loss)_on_line|relative_change)$|_rate$"
)


def error_column(name: str) -> str:
    return "error" if name == "value" else f"{name}_error"


def is_number(cell: Any) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool)


@dataclass(frozen=True)
class Style:
    """How the figures of one column are written."""

    percent: bool = False
    years: bool = False
    largest: float = 1.0

    @classmethod
    def of(cls, table: str, column: str, rows: Sequence[Row]) -> "Style":
        numbers = [row[column] for row in rows if is_number(row[column])]
        largest = max((abs(number) for number in numbers if math.isfinite(number)), default=0)
        # A table named for a probability holds it, and any bound on it, under plainer names.
        inherited = "probability" in table.split("_") and re.search(r"^value$|bound$", column)
        percent = bool(_SHARE.search(column) or inherited) and largest <= 1
        years = all(isinstance(number, int) and 1800 <= number < 2800 for number in numbers)
        return cls(percent, years, max(largest, 1.0))

    def written(self, value: Any, error: float | None = None) -> tuple[str, str]:
        """The figure, and its error unless that is below the last digit shown."""
        if not is_number(value):
            return _word(value), ""
        if math.isinf(value):
            return "infinite" if value > 0 else "-infinite", ""
        if isinstance(value, int) and not self.percent and not error:
            return str(value) if self.years else f"{value:,}", ""
        error = error or 0.0
        if abs(value) <= error < _NOISE * self.largest:
            value = error = 0.0
        factor, unit = (100, "%") if self.percent else (1, "")
        if math.isinf(error):
            return rounded(factor * value, 0.0, _DIGITS)[0] + unit, "infinite"
        figure, margin = rounded(factor * value, factor * error, _DIGITS)
        return figure + unit, margin and margin + unit


def _word(cell: str | bool | None) -> str:
    return ("yes" if cell else "no") if isinstance(cell, bool) else cell or ""
