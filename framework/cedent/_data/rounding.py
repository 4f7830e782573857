"""A number as people read it: rounded to what its error supports."""

import math
import re
from typing import Literal

from cedent.outcomes.estimate import Estimate

Unit = Literal["amount", "percent", "number", "year", "p_value"]
"""Money in the spec's currency; a fraction, shown in percent; any other quantity; a number that
only names something, such as a year, and so takes no separators; or the p-value of a test."""

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SCALES = ((1e12, "tn"), (1e9, "bn"), (1e6, "m"))


def written(value: Estimate | float, unit: Unit = "number", *, in_full: bool = False) -> str:
    """A figure for a sentence, such as 11.2bn, 220.8m ± 1.3m or 18.5%.

    A term that was given or chosen, such as a retention of 1.125m, is written `in_full`.
    """
    if in_full and not isinstance(value, Estimate) and math.isfinite(value):
        scale, suffix = scale_of(abs(value), unit)
        return f"{value / scale:{'' if unit == 'year' else ','}.12g}{suffix}"
    return " ± ".join(map(with_power, filter(None, brief(value, unit))))


def with_power(figure: str) -> str:
    """1.55e-17 as print has it: 1.55×10⁻¹⁷."""
    if not (parts := re.fullmatch(r"(-?[\d.]+)e([-+]\d+)(%?)", figure)):
        return figure
    return f"{parts[1]}×10{str(int(parts[2])).translate(_RAISED)}{parts[3]}"


def brief(value: Estimate | float, unit: Unit) -> tuple[str, str]:
    """The figure to three digits, or to four if its error shows in them; and that error."""
    number, error = (value.value, value.error) if isinstance(value, Estimate) else (value, 0.0)
    if math.isnan(number + error) and not math.isinf(number):
        return "undefined", ""
    if math.isinf(number):
        return "infinite" if number > 0 else "-infinite", ""
    if unit == "year":
        return f"{number:.10g}", ""
    if below := bound(number, error, unit):
        return below, ""
    scale, suffix = scale_of(float(f"{abs(number):.3g}"), unit)
    if math.isinf(error):
        return rounded(number / scale, 0.0, 3)[0] + suffix, "infinite"
    figure, margin = rounded(number / scale, error / scale, 4)
    if not margin:
        number, error = number / scale, error / scale
        digits = _digits_of_percentage(number, error) if unit == "percent" else 3
        figure = rounded(number, 0.0, digits)[0]
        # Only a figure that is round drops its zeros: 2m is a term, and 2.00m a result.
        if "e" not in figure and not math.isclose(float(figure.replace(",", "")), number):
            figure = fixed(number, max(decimals_for(number, digits), 0))
    return figure + suffix, margin and margin + suffix


def _digits_of_percentage(percent: float, error: float) -> int:
    """Three, or the fewest that tell it from 100%, as far as its error allows.

    A level of 99.95% must not pass for certainty, nor a cover of 99.96% for enough. One that is a
    term, such as 99.75%, keeps both its decimals.
    """
    if not error and abs(percent) < 100 and math.isclose(percent, round(percent, 2), rel_tol=1e-14):
        return 4
    gap, units = abs(percent - 100), 2 + (percent > 100)
    decimals = 3 - units
    while 1e-8 < gap <= 0.500001 * 10.0**-decimals and error <= 0.05 * 10.0**-decimals:
        decimals += 1
    return units + decimals


def scale_of(size: float, unit: Unit) -> tuple[float, str]:
    """What a figure of this size is divided by, and the suffix that says so."""
    if unit == "percent":
        return 0.01, "%"
    return next((each for each in _SCALES if unit == "amount" and size >= each[0]), (1.0, ""))


def bound(number: float, error: float, unit: Unit) -> str | None:
    """What stands for a figure too small to matter, which is not to pass for zero either."""
    if unit == "p_value" and number < 0.001:
        return "<0.001"
    if unit == "percent" and 0 < abs(number) + error < 1e-6:
        return "<0.0001%" if number >= 0 else "0%"
    return None


def rounded(value: float, error: float, digits: int) -> tuple[str, str]:
    """Two digits of the error; at most `digits` of the figure, but never fewer than its units."""
    size = max(abs(value), error)
    if not size:
        return "0", ""
    tiny, huge = size < 1e-4, size >= 1e15
    last = decimals_for(size, 3 if tiny and not error else digits)
    if not huge:
        last = max(last, 0)
    shown = error > 0.5 * 10.0**-last
    decimals = min(decimals_for(error, 2), last) if shown else last
    if tiny or huge:
        return _scientific(value, decimals), _scientific(error, decimals) if shown else ""
    figure = fixed(value, decimals)
    if shown:
        return figure, fixed(error, decimals)
    return figure.rstrip("0").rstrip(".") if "." in figure else figure, ""


def decimals_for(number: float, digits: int) -> int:
    """The decimal places that leave so many significant digits, after any carry."""
    return digits - 1 - int(f"{number:.{digits - 1}e}".partition("e")[2])


def fixed(number: float, decimals: int) -> str:
    return f"{round(number, decimals):z,.{max(decimals, 0)}f}"


def _scientific(number: float, decimals: int) -> str:
    if not (number := round(number, decimals)):
        return "0"
    return f"{number:.{max(decimals + 14 - decimals_for(number, 15), 0)}e}"
