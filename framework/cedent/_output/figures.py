"""The figures of a table's column as people read them, by their unit."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median
from typing import Any

from cedent._data.findings import Row
from cedent._data.rounding import Unit, bound, decimals_for, fixed, rounded, scale_of
from cedent._data.summary import Headings, heading_in

_DIGITS = 6
_LEAST = 0.01
"""An amount under this part of its column's million or billion is written in units."""
_NOISE = 1e-12
"""A figure or an error this far below a column's largest comes from the arithmetic alone."""
_SHARE = re.compile(
    r"(^|_)(probability|level|target|share|(rate|loss)_on_line|relative_change)$|_rate$"
)


def error_column(name: str) -> str:
    return "error" if name == "value" else f"{name}_error"


def is_number(cell: Any) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool)


@dataclass(frozen=True)
class Style:
    """How the figures of one unit in one column are written."""

    unit: Unit = "number"
    largest: float = 0.0
    scale: float = 1.0
    suffix: str = ""
    decimals: int | None = None
    """Those of every exact figure. Without a declared unit, each has as many as it needs."""

    @classmethod
    def guessed(cls, table: str, column: str, numbers: Sequence[float]) -> "Style":
        """For an analysis that declares no unit. The figures keep all their digits."""
        largest = max(_sizes(numbers), default=0.0)
        # A table named for a probability holds it, and any bound on it, under plainer names.
        inherited = "probability" in table.split("_") and re.search(r"^value$|bound$", column)
        if (_SHARE.search(column) or inherited) and largest <= 1:
            return cls("percent", largest, 0.01, "%")
        are_years = all(isinstance(number, int) and 1800 <= number < 2800 for number in numbers)
        return cls("year" if are_years else "number", largest)

    @classmethod
    def declared(cls, unit: Unit, numbers: Sequence[float], *, scaled: bool) -> "Style":
        """One scale and one number of decimals for them all.

        The largest gets four or five digits, or up to six so that the smallest has three.
        """
        sizes = _sizes(numbers)
        largest = max(sizes, default=0.0)
        sizes = [size for size in sizes if size > _NOISE * largest] or [1.0]
        scale, suffix = scale_of(min(max(sizes), 10 * median(sizes)) if scaled else 1, unit)
        sizes = [size for size in sizes if scale <= 1 or size >= _LEAST * scale]
        top, bottom = max(sizes) / scale, min(sizes) / scale
        wanted = max(decimals_for(top, 5 if unit == "number" else 4), decimals_for(bottom, 3))
        most = min(wanted, decimals_for(top, _DIGITS))
        if unit == "amount" and scale == 1 and top >= 1000:
            most = 0
        # Round figures, such as a treaty's terms, need no trailing zeros.
        exact = (
            places
            for places in range(most)
            if all(math.isclose(round(size / scale, places), size / scale) for size in sizes)
        )
        return cls(unit, largest, scale, suffix, next(exact, max(most, 0)))

    def written(self, value: Any, error: float | None = None) -> tuple[str, str]:
        """The figure, and its error unless that is below the last digit shown."""
        if not is_number(value):
            return _word(value), ""
        if math.isinf(value):
            return "infinite" if value > 0 else "-infinite", ""
        if self.unit == "year" or (isinstance(value, int) and not self.suffix and not error):
            return f"{value:.15g}" if self.unit == "year" else f"{value:,}", ""
        error, noise = error or 0.0, _NOISE * max(self.largest, 1)
        # Money has one scale, but a column of coefficients may rightly span any number of them.
        if (self.unit == "amount" and abs(value) + error < _NOISE * self.largest) or (
            abs(value) <= error < noise and (self.decimals is None or self.unit != "number")
        ):
            value = error = 0.0
        if self.decimals is not None and (below := bound(value, error, self.unit)):
            return below, ""
        number, margin = value / self.scale, error / self.scale
        if math.isinf(error):
            return rounded(number, 0.0, _DIGITS)[0] + self.suffix, "infinite"
        if self.decimals is None:
            figure, shown = rounded(number, margin, _DIGITS)
        elif self.scale > 1 and 0 < abs(number) + margin < _LEAST:
            return rounded(value, error, 4)
        else:
            figure, shown = rounded(number, margin, 5)
            # An error far below the column's last digit would only lengthen its row.
            if not shown or margin < min(0.1 * 10.0**-self.decimals, 1e-3 * abs(number)):
                figure, shown = self._exact(number, self.decimals), ""
            elif "e" not in figure and len(figure.partition(".")[2]) > self.decimals:
                # One digit of a small error is enough, which keeps the column's decimals alike.
                places = min(
                    max(self.decimals, decimals_for(margin, 1)), len(shown.partition(".")[2])
                )
                figure, shown = fixed(number, places), fixed(margin, places)
        if self.scale > 1 and not value and not shown:
            return "0", ""
        return figure + self.suffix, shown and shown + self.suffix

    def _exact(self, number: float, decimals: int) -> str:
        if self.unit == "p_value":
            return fixed(number, 3)
        if self.unit == "percent" and round(number, decimals) == 100 != round(number, 6):
            return rounded(number, 0.0, 9)[0]
        # A figure that the column's decimals would leave too few digits keeps three of its own.
        least = 10.0 ** ((2 if self.unit == "number" else 1) - decimals)
        is_cut = abs(number) < least and not math.isclose(round(number, decimals), number)
        if is_cut or 0 < abs(number) < 1e-4 or abs(number) >= 1e15:
            return rounded(number, 0.0, 3)[0]
        return fixed(number, decimals)


def styles_of(
    table: str, column: str, rows: Sequence[Row], headings: Headings, *, scaled: bool = True
) -> list[Style]:
    """The style of each row's cell. Unless `scaled`, amounts are not in millions or billions."""
    if (heading := heading_in(headings, table, column, {})) is None:
        numbers = [row[column] for row in rows if is_number(row[column])]
        return [Style.guessed(table, column, numbers)] * len(rows)
    units = [
        ((heading.by and heading_in(headings, table, column, row)) or heading).unit for row in rows
    ]
    by_unit: dict[Unit, list[float]] = {unit: [] for unit in units}
    for unit, row in zip(units, rows, strict=True):
        by_unit[unit] += [row[column]] if is_number(row[column]) else []
    styles = {unit: Style.declared(unit, own, scaled=scaled) for unit, own in by_unit.items()}
    return [styles[unit] for unit in units]


def _sizes(numbers: Sequence[float]) -> list[float]:
    return [abs(number) for number in numbers if number and math.isfinite(number)]


def _word(cell: str | bool | None) -> str:
    return ("yes" if cell else "no") if isinstance(cell, bool) else cell or ""
